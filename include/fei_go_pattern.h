/** @file
 * deal.II's SparsityPattern: the places of a sparse matrix's entries, by rows. fei_go.h includes this file,
 * and its rules on errors, arrays and threads hold here.
 *
 * A pattern is first open: each row has a fixed capacity, and keeps its entries in the order they came.
 * Compressing removes the unused slots and sorts each row. In a square pattern the diagonal is always present,
 * and comes first in its row. A pattern is empty if a dimension is 0. A dimension may be any int; only memory
 * limits the number of entries.
 *
 * What deal.II asserts in a debug build is an error here: #FEI_GO_ERR_LIMIT for a full row, #FEI_GO_ERR_RANGE
 * for an index, and #FEI_GO_ERR_STATE for a pattern that is empty, or open or compressed where it must not be. */
#include "fei_go.h"

#ifndef FEI_GO_PATTERN_H
#define FEI_GO_PATTERN_H

#ifdef __cplusplus
extern "C" {
#endif

/** @defgroup pattern_life Patterns: creating and destroying
 * fei_go_pattern.h explains open and compressed patterns.
 * @{ */

/** An unused slot, and the place of an entry that does not exist. */
enum { FEI_GO_PATTERN_INVALID = -1 };

typedef struct fei_go_pattern fei_go_pattern;                 /**< deal.II's SparsityPattern */
typedef struct fei_go_pattern_builder fei_go_pattern_builder; /**< deal.II's DynamicSparsityPattern */

/** Creates an open pattern with room for `max_per_row` entries in each row. The diagonal of a square pattern
 * takes one of those slots. */
int fei_go_pattern_create(int rows, int cols, int max_per_row, fei_go_pattern **out);

/** Creates an open pattern with room for `row_lengths[i]` entries in row i. */
int fei_go_pattern_create_with_lengths(int rows, int cols, const int *row_lengths, fei_go_pattern **out);

/** Creates an open pattern with the entries of a compressed, square one, and every (i, j) that is at most
 * `extra` off the diagonal. */
int fei_go_pattern_create_with_off_diagonals(const fei_go_pattern *original, int max_per_row, int extra,
                                             fei_go_pattern **out);

/** Drops all entries and reopens the pattern, sized as by fei_go_pattern_create(). */
int fei_go_pattern_reinit(fei_go_pattern *p, int rows, int cols, int max_per_row);

/** Drops all entries and reopens the pattern, sized as by fei_go_pattern_create_with_lengths(). */
int fei_go_pattern_reinit_with_lengths(fei_go_pattern *p, int rows, int cols, const int *row_lengths);

/** Frees the pattern. */
int fei_go_pattern_destroy(fei_go_pattern *p);

/** @} */

/** @defgroup pattern_filling Patterns: filling an open one
 * An entry that exists needs no room, and lists may repeat.
 * @{ */

/** Adds the entry in row `i` and column `j`. */
int fei_go_pattern_add(fei_go_pattern *p, int i, int j);

/** Adds `count` entries to row `i`. */
int fei_go_pattern_add_entries(fei_go_pattern *p, int i, int count, const int *cols);

/** Adds the entry in row `rows[k]` and column `cols[k]`, for each k. */
int fei_go_pattern_add_pairs(fei_go_pattern *p, int count, const int *rows, const int *cols);

/** Adds (j, i) for each entry (i, j) of a square pattern. Rows do not grow. */
int fei_go_pattern_symmetrize(fei_go_pattern *p);

/** Removes the unused slots and sorts each row. No entry can be added afterwards. */
int fei_go_pattern_compress(fei_go_pattern *p);

/** @} */

/** @defgroup pattern_copies Patterns: copies
 * Each call replaces `p`, adds the diagonal if it is square, and compresses it.
 * @{ */

/** Copies another pattern, which must be compressed. */
int fei_go_pattern_copy_from(fei_go_pattern *p, const fei_go_pattern *source);

/** Copies the entries of a builder. */
int fei_go_pattern_copy_from_builder(fei_go_pattern *p, const fei_go_pattern_builder *source);

/** Copies lists of columns. Row i has the `row_lengths[i]` columns `columns[i]`, in any order and without
 * repeats. */
int fei_go_pattern_copy_from_rows(fei_go_pattern *p, int rows, int cols, const int *const *columns,
                                  const int *row_lengths);

/** Takes the places (i, j) where `row_major[i * cols + j]` is not 0. */
int fei_go_pattern_copy_from_dense(fei_go_pattern *p, int rows, int cols, const double *row_major);

/** Does what fei_go_pattern_copy_from_dense() does, for a matrix of floats. */
int fei_go_pattern_copy_from_dense_float(fei_go_pattern *p, int rows, int cols, const float *row_major);

/** @} */

/** @defgroup pattern_queries Patterns: queries
 * An answer of yes or no comes as 1 or 0.
 * @{ */

/** Gives the number of rows. */
int fei_go_pattern_n_rows(const fei_go_pattern *p, int *rows);

/** Gives the number of columns. */
int fei_go_pattern_n_cols(const fei_go_pattern *p, int *cols);

/** Tells whether a dimension is 0. */
int fei_go_pattern_empty(const fei_go_pattern *p, int *empty);

/** Tells whether the pattern is compressed. */
int fei_go_pattern_is_compressed(const fei_go_pattern *p, int *compressed);

/** Tells whether every entry was added by the caller. That is not so in a square pattern, which always has its
 * diagonal. */
int fei_go_pattern_stores_only_added_elements(const fei_go_pattern *p, int *only);

/** Gives the bytes that the pattern takes. */
int fei_go_pattern_memory_consumption(const fei_go_pattern *p, int64_t *bytes);

/** Gives the greatest distance of an entry from the diagonal. */
int fei_go_pattern_bandwidth(const fei_go_pattern *p, int *bandwidth);

/** Tells whether the entry (i, j) is there. */
int fei_go_pattern_exists(const fei_go_pattern *p, int i, int j, int *exists);

/** Gives the number of slots in row `i`. In an open pattern that is the row's capacity. */
int fei_go_pattern_row_length(const fei_go_pattern *p, int i, int *length);

/** Gives the largest number of slots in a row. In an open pattern that is the largest capacity. */
int fei_go_pattern_max_entries_per_row(const fei_go_pattern *p, int *length);

/** Gives the slot of (i, j) within row `i`, or `FEI_GO_PATTERN_INVALID`. */
int fei_go_pattern_row_position(const fei_go_pattern *p, int i, int j, int *position);

/** Gives the column in a slot of row `i`, or `FEI_GO_PATTERN_INVALID` if the slot is unused. */
int fei_go_pattern_column_number(const fei_go_pattern *p, int i, int position, int *j);

/** Copies at most `room` slots of row `i`. `length` gets the whole row's length, and `first`, unless it is
 * NULL, the index of its first slot. */
int fei_go_pattern_get_row(const fei_go_pattern *p, int i, int *cols, int room, int *length, int64_t *first);

/** Gives the number of entries of a compressed pattern. */
int fei_go_pattern_n_nonzero_elements(const fei_go_pattern *p, int64_t *entries);

/** Gives the place of (i, j) among the values of a matrix, or `FEI_GO_PATTERN_INVALID`. This is deal.II's
 * `operator()`. The pattern must be compressed. */
int fei_go_pattern_index(const fei_go_pattern *p, int i, int j, int64_t *index);

/** Gives the row and column of an index, as the inverse of fei_go_pattern_index(). The pattern must be
 * compressed. */
int fei_go_pattern_matrix_position(const fei_go_pattern *p, int64_t index, int *i, int *j);

/** Tells whether two patterns are equal. Open ones are equal only if their capacities and the order of their
 * entries agree too. */
int fei_go_pattern_equal(const fei_go_pattern *p, const fei_go_pattern *other, int *equal);

/** @} */

/** @defgroup pattern_files Patterns: files and buffers
 * The bytes are deal.II's, and no file is ever left half written.
 * @{ */

/** Writes a line for each row, of the form `[row,column,column]`. */
int fei_go_pattern_print(const fei_go_pattern *p, const char *path);

/** Writes a line for each entry, with its column and its negated row. */
int fei_go_pattern_print_gnuplot(const fei_go_pattern *p, const char *path);

/** Draws a square for each entry. The pattern must have no unused slot. */
int fei_go_pattern_print_svg(const fei_go_pattern *p, const char *path);

/** Writes the pattern in binary, with 32-bit indices in the machine's byte order. */
int fei_go_pattern_block_write(const fei_go_pattern *p, const char *path);

/** Replaces `p` by the pattern in a binary file, with indices of 32 or 64 bits. It checks everything that it
 * reads. */
int fei_go_pattern_block_read(fei_go_pattern *p, const char *path);

/** Writes the binary form to a buffer of `room` bytes, for an empty pattern too. `size` gets the bytes needed;
 * a NULL buffer asks only that. */
int fei_go_pattern_save(const fei_go_pattern *p, void *buffer, int64_t room, int64_t *size);

/** Replaces `p` by the pattern that fei_go_pattern_save() put in a buffer. */
int fei_go_pattern_load(fei_go_pattern *p, const void *buffer, int64_t size);

/** @} */

/** @defgroup pattern_builder Patterns: the builder
 * A builder serves where the row lengths are not known. Its rows grow, are kept sorted, and have no implicit
 * diagonal.
 * @{ */

/** Creates a builder with no entries. */
int fei_go_pattern_builder_create(int rows, int cols, fei_go_pattern_builder **out);

/** Frees the builder. */
int fei_go_pattern_builder_destroy(fei_go_pattern_builder *builder);

/** Empties all rows but these, and ignores what is added to them from now on. */
int fei_go_pattern_builder_keep_only(fei_go_pattern_builder *builder, int count, const int *rows);

/** Adds the entry in row `i` and column `j`. */
int fei_go_pattern_builder_add(fei_go_pattern_builder *builder, int i, int j);

/** Adds `count` entries to row `i`. */
int fei_go_pattern_builder_add_entries(fei_go_pattern_builder *builder, int i, int count, const int *cols);

/** Copies at most `room` columns of row `i`, in ascending order. `length` gets the whole row's length. */
int fei_go_pattern_builder_get_row(const fei_go_pattern_builder *builder, int i, int *cols, int room, int *length);

/** Writes a line for each row, as fei_go_pattern_print() does. */
int fei_go_pattern_builder_print(const fei_go_pattern_builder *builder, const char *path);

/** @} */

/** @defgroup pattern_lsc Patterns: of a fei_go_lsc
 * @{ */

/** Does fei_go_lsc_set_matrix_structure() from a compressed, square pattern of the whole matrix. A system on
 * one rank takes its size from the pattern too; one on several must have that size already. */
int fei_go_lsc_set_pattern(fei_go_lsc *lsc, const fei_go_pattern *p);

/** Replaces `p` by the pattern of the whole matrix. The rows of other ranks have only their diagonal. */
int fei_go_lsc_get_pattern(fei_go_lsc *lsc, fei_go_pattern *p);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
