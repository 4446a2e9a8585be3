/* deal.II's SparsityPattern: the places of a sparse matrix's entries, by rows. fei_go.h includes this
 * file, and its rules on errors, arrays and threads hold here.
 *
 * A pattern is first open: each row has a fixed capacity, and keeps its entries in the order they
 * came. Compressing removes the unused slots and sorts each row. In a square pattern the diagonal is
 * always present, and comes first in its row. A pattern is empty if a dimension is 0. A
 * dimension may be any int; only memory limits the number of entries.
 *
 * What deal.II asserts in a debug build is an error here: FEI_GO_ERR_LIMIT for a full row, _RANGE for
 * an index, _STATE for a pattern that is empty, or open or compressed where it must not be. */
#include "fei_go.h"

#ifndef FEI_GO_PATTERN_H
#define FEI_GO_PATTERN_H

#ifdef __cplusplus
extern "C" {
#endif

/* An unused slot, and the place of an entry that does not exist. */
enum { FEI_GO_PATTERN_INVALID = -1 };

typedef struct fei_go_pattern fei_go_pattern;
typedef struct fei_go_pattern_builder fei_go_pattern_builder; /* deal.II's DynamicSparsityPattern */

/* ---- Life cycle ------------------------------------------------------------------------------ */

/* An open pattern with room for max_per_row entries, or row_lengths[i], in each row. The diagonal of a
 * square pattern takes one of those slots. */
int fei_go_pattern_create(int rows, int cols, int max_per_row, fei_go_pattern **out);
int fei_go_pattern_create_with_lengths(int rows, int cols, const int *row_lengths, fei_go_pattern **out);

/* An open pattern with the entries of a compressed, square one, and every (i, j) with |i - j| <= extra. */
int fei_go_pattern_create_with_off_diagonals(const fei_go_pattern *original, int max_per_row, int extra,
                                             fei_go_pattern **out);

/* Drop all entries and reopen the pattern. */
int fei_go_pattern_reinit(fei_go_pattern *p, int rows, int cols, int max_per_row);
int fei_go_pattern_reinit_with_lengths(fei_go_pattern *p, int rows, int cols, const int *row_lengths);

int fei_go_pattern_destroy(fei_go_pattern *p);

/* ---- Filling an open pattern. An entry that exists needs no room, and lists may repeat. ------- */

int fei_go_pattern_add(fei_go_pattern *p, int i, int j);
int fei_go_pattern_add_entries(fei_go_pattern *p, int i, int count, const int *cols);

/* Adds each (rows[k], cols[k]). */
int fei_go_pattern_add_pairs(fei_go_pattern *p, int count, const int *rows, const int *cols);

/* Adds (j, i) for each entry (i, j) of a square pattern. Rows do not grow. */
int fei_go_pattern_symmetrize(fei_go_pattern *p);

int fei_go_pattern_compress(fei_go_pattern *p);

/* ---- Copies. Each replaces p, adds the diagonal if it is square, and compresses it. ----------- */

/* The source must be compressed. */
int fei_go_pattern_copy_from(fei_go_pattern *p, const fei_go_pattern *source);
int fei_go_pattern_copy_from_builder(fei_go_pattern *p, const fei_go_pattern_builder *source);

/* Row i has the row_lengths[i] columns columns[i], in any order and without repeats. */
int fei_go_pattern_copy_from_rows(fei_go_pattern *p, int rows, int cols, const int *const *columns,
                                  const int *row_lengths);

/* The places (i, j) where row_major[i * cols + j] is not 0. */
int fei_go_pattern_copy_from_dense(fei_go_pattern *p, int rows, int cols, const double *row_major);
int fei_go_pattern_copy_from_dense_float(fei_go_pattern *p, int rows, int cols, const float *row_major);

/* ---- Queries. A truth comes as 1 or 0. ------------------------------------------------------- */

int fei_go_pattern_n_rows(const fei_go_pattern *p, int *rows);
int fei_go_pattern_n_cols(const fei_go_pattern *p, int *cols);
int fei_go_pattern_empty(const fei_go_pattern *p, int *empty);
int fei_go_pattern_is_compressed(const fei_go_pattern *p, int *compressed);
int fei_go_pattern_stores_only_added_elements(const fei_go_pattern *p, int *only);
int fei_go_pattern_memory_consumption(const fei_go_pattern *p, int64_t *bytes);
int fei_go_pattern_bandwidth(const fei_go_pattern *p, int *bandwidth);
int fei_go_pattern_exists(const fei_go_pattern *p, int i, int j, int *exists);

/* These count slots, so an open pattern gives its capacities. */
int fei_go_pattern_row_length(const fei_go_pattern *p, int i, int *length);
int fei_go_pattern_max_entries_per_row(const fei_go_pattern *p, int *length);

/* The slot of (i, j) within row i, and the column in such a slot; or FEI_GO_PATTERN_INVALID. */
int fei_go_pattern_row_position(const fei_go_pattern *p, int i, int j, int *position);
int fei_go_pattern_column_number(const fei_go_pattern *p, int i, int position, int *j);

/* Copies at most room slots of row i. *length gets the whole row's length, and *first, unless first
 * is NULL, the index of its first slot. */
int fei_go_pattern_get_row(const fei_go_pattern *p, int i, int *cols, int room, int *length, int64_t *first);

/* These need a compressed pattern. The index of an entry, deal.II's operator(), is the place of its
 * value in a matrix, or FEI_GO_PATTERN_INVALID; matrix_position is its inverse. */
int fei_go_pattern_n_nonzero_elements(const fei_go_pattern *p, int64_t *entries);
int fei_go_pattern_index(const fei_go_pattern *p, int i, int j, int64_t *index);
int fei_go_pattern_matrix_position(const fei_go_pattern *p, int64_t index, int *i, int *j);

/* Open patterns are equal only if their capacities and the order of their entries agree too. */
int fei_go_pattern_equal(const fei_go_pattern *p, const fei_go_pattern *other, int *equal);

/* ---- Files and buffers. The bytes are deal.II's, and no file is ever left half written. ------- */

int fei_go_pattern_print(const fei_go_pattern *p, const char *path);
int fei_go_pattern_print_gnuplot(const fei_go_pattern *p, const char *path);

/* The pattern must have no unused slot. */
int fei_go_pattern_print_svg(const fei_go_pattern *p, const char *path);

/* block_write uses 32-bit indices. block_read takes 32 or 64, and checks everything. */
int fei_go_pattern_block_write(const fei_go_pattern *p, const char *path);
int fei_go_pattern_block_read(fei_go_pattern *p, const char *path);

/* The same in memory, for an empty pattern too. *size gets the bytes needed; a NULL buffer asks only that. */
int fei_go_pattern_save(const fei_go_pattern *p, void *buffer, int64_t room, int64_t *size);
int fei_go_pattern_load(fei_go_pattern *p, const void *buffer, int64_t size);

/* ---- The builder, for unknown row lengths. Its rows grow, ascend, and have no implicit diagonal. */

int fei_go_pattern_builder_create(int rows, int cols, fei_go_pattern_builder **out);
int fei_go_pattern_builder_destroy(fei_go_pattern_builder *builder);

/* Empties all rows but these, and ignores what is added to them from now on. */
int fei_go_pattern_builder_keep_only(fei_go_pattern_builder *builder, int count, const int *rows);

int fei_go_pattern_builder_add(fei_go_pattern_builder *builder, int i, int j);
int fei_go_pattern_builder_add_entries(fei_go_pattern_builder *builder, int i, int count, const int *cols);
int fei_go_pattern_builder_get_row(const fei_go_pattern_builder *builder, int i, int *cols, int room, int *length);
int fei_go_pattern_builder_print(const fei_go_pattern_builder *builder, const char *path);

/* ---- FEI systems ----------------------------------------------------------------------------- */

/* set_matrix_structure from a compressed, square pattern of the whole matrix. A system on one rank
 * takes its size from the pattern too; one on several must have that size already. */
int fei_go_lsc_set_pattern(fei_go_lsc *lsc, const fei_go_pattern *p);

/* Replaces p by the pattern of the whole matrix. The rows of other ranks have only their diagonal. */
int fei_go_lsc_get_pattern(fei_go_lsc *lsc, fei_go_pattern *p);

#ifdef __cplusplus
}
#endif

#endif
