/* The public functions of fei_go_pattern.h. */
#include "_cgo_export.h"
#include "entry.h"

int fei_go_pattern_create(int rows, int cols, int max_per_row, fei_go_pattern **out)
{
    ENTER(patternCreate(rows, cols, max_per_row, out));
}

int fei_go_pattern_create_with_lengths(int rows, int cols, const int *row_lengths, fei_go_pattern **out)
{
    ENTER(patternCreateWithLengths(rows, cols, row_lengths, out));
}

int fei_go_pattern_create_with_off_diagonals(const fei_go_pattern *original, int max_per_row, int extra,
                                             fei_go_pattern **out)
{
    ENTER(patternCreateWithOffDiagonals(original, max_per_row, extra, out));
}

int fei_go_pattern_reinit(fei_go_pattern *p, int rows, int cols, int max_per_row)
{
    ENTER(patternReinit(p, rows, cols, max_per_row));
}

int fei_go_pattern_reinit_with_lengths(fei_go_pattern *p, int rows, int cols, const int *row_lengths)
{
    ENTER(patternReinitWithLengths(p, rows, cols, row_lengths));
}

int fei_go_pattern_destroy(fei_go_pattern *p)
{
    ENTER(patternDestroy(p));
}

int fei_go_pattern_add(fei_go_pattern *p, int i, int j)
{
    ENTER(patternAdd(p, i, j));
}

int fei_go_pattern_add_entries(fei_go_pattern *p, int i, int count, const int *cols)
{
    ENTER(patternAddEntries(p, i, count, cols));
}

int fei_go_pattern_add_pairs(fei_go_pattern *p, int count, const int *rows, const int *cols)
{
    ENTER(patternAddPairs(p, count, rows, cols));
}

int fei_go_pattern_symmetrize(fei_go_pattern *p)
{
    ENTER(patternSymmetrize(p));
}

int fei_go_pattern_compress(fei_go_pattern *p)
{
    ENTER(patternCompress(p));
}

int fei_go_pattern_copy_from(fei_go_pattern *p, const fei_go_pattern *source)
{
    ENTER(patternCopyFrom(p, source));
}

int fei_go_pattern_copy_from_builder(fei_go_pattern *p, const fei_go_pattern_builder *source)
{
    ENTER(patternCopyFromBuilder(p, source));
}

int fei_go_pattern_copy_from_rows(fei_go_pattern *p, int rows, int cols, const int *const *columns,
                                  const int *row_lengths)
{
    ENTER(patternCopyFromRows(p, rows, cols, columns, row_lengths));
}

int fei_go_pattern_copy_from_dense(fei_go_pattern *p, int rows, int cols, const double *row_major)
{
    ENTER(patternCopyFromDense(p, rows, cols, row_major));
}

int fei_go_pattern_copy_from_dense_float(fei_go_pattern *p, int rows, int cols, const float *row_major)
{
    ENTER(patternCopyFromDenseFloat(p, rows, cols, row_major));
}

int fei_go_pattern_n_rows(const fei_go_pattern *p, int *rows)
{
    ENTER(patternNRows(p, rows));
}

int fei_go_pattern_n_cols(const fei_go_pattern *p, int *cols)
{
    ENTER(patternNCols(p, cols));
}

int fei_go_pattern_empty(const fei_go_pattern *p, int *empty)
{
    ENTER(patternEmpty(p, empty));
}

int fei_go_pattern_is_compressed(const fei_go_pattern *p, int *compressed)
{
    ENTER(patternIsCompressed(p, compressed));
}

int fei_go_pattern_stores_only_added_elements(const fei_go_pattern *p, int *only)
{
    ENTER(patternStoresOnlyAddedElements(p, only));
}

int fei_go_pattern_memory_consumption(const fei_go_pattern *p, int64_t *bytes)
{
    ENTER(patternMemoryConsumption(p, bytes));
}

int fei_go_pattern_bandwidth(const fei_go_pattern *p, int *bandwidth)
{
    ENTER(patternBandwidth(p, bandwidth));
}

int fei_go_pattern_exists(const fei_go_pattern *p, int i, int j, int *exists)
{
    ENTER(patternExists(p, i, j, exists));
}

int fei_go_pattern_row_length(const fei_go_pattern *p, int i, int *length)
{
    ENTER(patternRowLength(p, i, length));
}

int fei_go_pattern_max_entries_per_row(const fei_go_pattern *p, int *length)
{
    ENTER(patternMaxEntriesPerRow(p, length));
}

int fei_go_pattern_row_position(const fei_go_pattern *p, int i, int j, int *position)
{
    ENTER(patternRowPosition(p, i, j, position));
}

int fei_go_pattern_column_number(const fei_go_pattern *p, int i, int position, int *j)
{
    ENTER(patternColumnNumber(p, i, position, j));
}

int fei_go_pattern_get_row(const fei_go_pattern *p, int i, int *cols, int room, int *length, int64_t *first)
{
    ENTER(patternGetRow(p, i, cols, room, length, first));
}

int fei_go_pattern_n_nonzero_elements(const fei_go_pattern *p, int64_t *entries)
{
    ENTER(patternNNonzeroElements(p, entries));
}

int fei_go_pattern_index(const fei_go_pattern *p, int i, int j, int64_t *index)
{
    ENTER(patternIndex(p, i, j, index));
}

int fei_go_pattern_matrix_position(const fei_go_pattern *p, int64_t index, int *i, int *j)
{
    ENTER(patternMatrixPosition(p, index, i, j));
}

int fei_go_pattern_equal(const fei_go_pattern *p, const fei_go_pattern *other, int *equal)
{
    ENTER(patternEqual(p, other, equal));
}

int fei_go_pattern_print(const fei_go_pattern *p, const char *path)
{
    ENTER(patternPrint(p, path));
}

int fei_go_pattern_print_gnuplot(const fei_go_pattern *p, const char *path)
{
    ENTER(patternPrintGnuplot(p, path));
}

int fei_go_pattern_print_svg(const fei_go_pattern *p, const char *path)
{
    ENTER(patternPrintSVG(p, path));
}

int fei_go_pattern_block_write(const fei_go_pattern *p, const char *path)
{
    ENTER(patternBlockWrite(p, path));
}

int fei_go_pattern_block_read(fei_go_pattern *p, const char *path)
{
    ENTER(patternBlockRead(p, path));
}

int fei_go_pattern_save(const fei_go_pattern *p, void *buffer, int64_t room, int64_t *size)
{
    ENTER(patternSave(p, buffer, room, size));
}

int fei_go_pattern_load(fei_go_pattern *p, const void *buffer, int64_t size)
{
    ENTER(patternLoad(p, buffer, size));
}

int fei_go_pattern_builder_create(int rows, int cols, fei_go_pattern_builder **out)
{
    ENTER(builderCreate(rows, cols, out));
}

int fei_go_pattern_builder_destroy(fei_go_pattern_builder *builder)
{
    ENTER(builderDestroy(builder));
}

int fei_go_pattern_builder_keep_only(fei_go_pattern_builder *builder, int count, const int *rows)
{
    ENTER(builderKeepOnly(builder, count, rows));
}

int fei_go_pattern_builder_add(fei_go_pattern_builder *builder, int i, int j)
{
    ENTER(builderAdd(builder, i, j));
}

int fei_go_pattern_builder_add_entries(fei_go_pattern_builder *builder, int i, int count, const int *cols)
{
    ENTER(builderAddEntries(builder, i, count, cols));
}

int fei_go_pattern_builder_get_row(const fei_go_pattern_builder *builder, int i, int *cols, int room, int *length)
{
    ENTER(builderGetRow(builder, i, cols, room, length));
}

int fei_go_pattern_builder_print(const fei_go_pattern_builder *builder, const char *path)
{
    ENTER(builderPrint(builder, path));
}

int fei_go_lsc_set_pattern(fei_go_lsc *lsc, const fei_go_pattern *p)
{
    ENTER(lscSetPattern(lsc, p));
}

int fei_go_lsc_get_pattern(fei_go_lsc *lsc, fei_go_pattern *p)
{
    ENTER(lscGetPattern(lsc, p));
}
