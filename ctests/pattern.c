/* The functions of fei_go_pattern.h, on good input and bad. pattern_conformance.c has the file formats. */
#include <fei_go_pattern.h>

#include "support/check.h"

/* The call, which ends in a pointer to the given variable, sets that to the value. */
#define GIVES(call, variable, value) (OK(call), CHECK((variable) == (value)))

static const int row0[] = {2}, row2[] = {1, 0}, lengths[] = {1, 0, 2};
static const int *const rows[] = {row0, NULL, row2};

static fei_go_pattern *example(void)
{
    fei_go_pattern *p;
    OK(fei_go_pattern_create(0, 0, 0, &p));
    OK(fei_go_pattern_copy_from_rows(p, 3, 3, rows, lengths));
    return p;
}

/* Checks that p is the example, and empties it. */
static void expect_example(fei_go_pattern *p)
{
    fei_go_pattern *wanted = example();
    int equal;
    GIVES(fei_go_pattern_equal(p, wanted, &equal), equal, 1);
    OK(fei_go_pattern_reinit(p, 0, 0, 0));
    GIVES(fei_go_pattern_equal(p, wanted, &equal), equal, 0);
    OK(fei_go_pattern_destroy(wanted));
}

static void query(void)
{
    fei_go_pattern *p = example();
    int v, w, cols[3] = {9, 9, 9};
    int64_t k;
    GIVES(fei_go_pattern_n_rows(p, &v), v, 3);
    GIVES(fei_go_pattern_n_cols(p, &v), v, 3);
    GIVES(fei_go_pattern_empty(p, &v), v, 0);
    GIVES(fei_go_pattern_is_compressed(p, &v), v, 1);
    GIVES(fei_go_pattern_stores_only_added_elements(p, &v), v, 0);
    GIVES(fei_go_pattern_bandwidth(p, &v), v, 2);
    GIVES(fei_go_pattern_exists(p, 1, 2, &v), v, 0);
    GIVES(fei_go_pattern_exists(p, 2, 1, &v), v, 1);
    GIVES(fei_go_pattern_row_length(p, 0, &v), v, 2);
    GIVES(fei_go_pattern_max_entries_per_row(p, &v), v, 3);
    GIVES(fei_go_pattern_row_position(p, 2, 1, &v), v, 2);
    GIVES(fei_go_pattern_column_number(p, 2, 1, &v), v, 0);
    GIVES(fei_go_pattern_equal(p, p, &v), v, 1);
    GIVES(fei_go_pattern_n_nonzero_elements(p, &k), k, 6);
    GIVES(fei_go_pattern_memory_consumption(p, &k), k, 4 * 8 + 6 * 4);
    GIVES(fei_go_pattern_index(p, 2, 1, &k), k, 5);
    GIVES(fei_go_pattern_index(p, 1, 0, &k), k, FEI_GO_PATTERN_INVALID);
    GIVES(fei_go_pattern_matrix_position(p, 4, &v, &w), 10 * v + w, 20);
    OK(fei_go_pattern_get_row(p, 2, cols, 2, &v, &k));
    CHECK(v == 3 && k == 3 && cols[0] == 2 && cols[1] == 0 && cols[2] == 9);
    OK(fei_go_pattern_destroy(p));
}

static void build_in_every_way(void)
{
    const int capacities[] = {2, 1, 3}, pair_rows[] = {2, 0, 2}, pair_cols[] = {1, 2, 0}, kept[] = {0, 2};
    const double dense[] = {0, 0, -1, 0, 0, 0, 1e-300, 2, 0};
    const float floats[] = {0, 0, -1, 0, 0, 0, 1, 2, 0};
    fei_go_pattern *p, *source = example();
    fei_go_pattern_builder *builder;
    char buffer[128];
    int64_t size;
    int cols[2], length;

    OK(fei_go_pattern_create_with_lengths(3, 3, capacities, &p));
    OK(fei_go_pattern_add_entries(p, 2, 2, row2));
    OK(fei_go_pattern_add(p, 0, 2));
    OK(fei_go_pattern_compress(p));
    expect_example(p);
    OK(fei_go_pattern_reinit_with_lengths(p, 3, 3, capacities));
    OK(fei_go_pattern_add_pairs(p, 3, pair_rows, pair_cols));
    OK(fei_go_pattern_compress(p));
    expect_example(p);
    OK(fei_go_pattern_copy_from(p, source));
    expect_example(p);
    OK(fei_go_pattern_copy_from_dense(p, 3, 3, dense));
    expect_example(p);
    OK(fei_go_pattern_copy_from_dense_float(p, 3, 3, floats));
    expect_example(p);

    OK(fei_go_pattern_save(source, NULL, 0, &size));
    REFUSED(fei_go_pattern_save(source, buffer, size - 1, &size), FEI_GO_ERR_ARGUMENT, "room is");
    OK(fei_go_pattern_save(source, buffer, sizeof buffer, &size));
    REFUSED(fei_go_pattern_load(p, buffer, size - 1), FEI_GO_ERR_IO, "closing ]");
    OK(fei_go_pattern_load(p, buffer, size));
    expect_example(p);

    OK(fei_go_pattern_builder_create(3, 3, &builder));
    OK(fei_go_pattern_builder_keep_only(builder, 2, kept));
    OK(fei_go_pattern_builder_add(builder, 0, 2));
    OK(fei_go_pattern_builder_add(builder, 1, 2));
    OK(fei_go_pattern_builder_add_entries(builder, 2, 2, row2));
    REFUSED(fei_go_pattern_builder_add(builder, 0, 3), FEI_GO_ERR_RANGE, "column 3");
    OK(fei_go_pattern_builder_get_row(builder, 2, cols, 2, &length));
    CHECK(length == 2 && cols[0] == 0 && cols[1] == 1);
    OK(fei_go_pattern_builder_print(builder, "builder.txt"));
    REFUSED(fei_go_pattern_block_read(p, "builder.txt"), FEI_GO_ERR_IO, "byte 2 is \",\" where rows belongs");
    CHECK(remove("builder.txt") == 0);
    OK(fei_go_pattern_copy_from_builder(p, builder));
    expect_example(p);
    OK(fei_go_pattern_builder_destroy(builder) || fei_go_pattern_destroy(p) || fei_go_pattern_destroy(source));
}

static void size_systems(void)
{
    fei_go_pattern *p = example();
    fei_go_soe *soe;
    fei_go_lsc *lsc;
    OK(fei_go_soe_create(FEI_GO_SOE_SPARSE, &soe));
    OK(fei_go_lsc_create(&lsc));
    REFUSED(fei_go_lsc_get_pattern(lsc, p), FEI_GO_ERR_STATE, "no size");
    OK(fei_go_soe_set_pattern(soe, p));
    OK(fei_go_lsc_set_pattern(lsc, p));
    expect_example(p);
    OK(fei_go_soe_get_pattern(soe, p));
    expect_example(p);
    OK(fei_go_lsc_get_pattern(lsc, p));
    expect_example(p);
    REFUSED(fei_go_soe_set_pattern(soe, p), FEI_GO_ERR_STATE, "not compressed");
    OK(fei_go_soe_destroy(soe) || fei_go_lsc_destroy(lsc) || fei_go_pattern_destroy(p));
}

static void refuse_bad_input(void)
{
    fei_go_pattern *p = example(), *open;
    int v;
    REFUSED(fei_go_pattern_create(-1, 2, 1, &open), FEI_GO_ERR_ARGUMENT, "-1 x 2");
    REFUSED(fei_go_pattern_create(2, 2, 1, NULL), FEI_GO_ERR_ARGUMENT, "out is NULL");
    REFUSED(fei_go_pattern_create(1 << 20, 1 << 30, 1 << 30, &open), FEI_GO_ERR_MEMORY, "bytes");
    REFUSED(fei_go_pattern_add(p, 0, 0), FEI_GO_ERR_STATE, "compressed");
    REFUSED(fei_go_pattern_exists(p, 3, 0, &v), FEI_GO_ERR_RANGE, "row 3");
    REFUSED(fei_go_pattern_n_rows(p, NULL), FEI_GO_ERR_ARGUMENT, "rows is NULL");
    REFUSED(fei_go_pattern_copy_from(p, NULL), FEI_GO_ERR_HANDLE, "NULL");
    REFUSED(fei_go_pattern_load(p, "", -1), FEI_GO_ERR_ARGUMENT, "size is -1");
    REFUSED(fei_go_pattern_print(p, "no such folder/p"), FEI_GO_ERR_IO, "no such folder/p");
    REFUSED(fei_go_pattern_print(p, NULL), FEI_GO_ERR_ARGUMENT, "path is NULL");
    REFUSED(fei_go_pattern_block_read(p, "no such file"), FEI_GO_ERR_IO, "no such file");
    REFUSED(fei_go_pattern_block_read(p, "."), FEI_GO_ERR_IO, "\".\"");
    expect_example(p);

    OK(fei_go_pattern_create(3, 3, 2, &open));
    OK(fei_go_pattern_add(open, 0, 1));
    REFUSED(fei_go_pattern_add(open, 0, 2), FEI_GO_ERR_LIMIT, "row 0 has room for only 2");
    REFUSED(fei_go_pattern_print_svg(open, "open.svg"), FEI_GO_ERR_STATE, "unused slots");
    CHECK(fopen("open.svg", "r") == NULL);
    OK(fei_go_pattern_destroy(open) || fei_go_pattern_destroy(p));
    REFUSED(fei_go_pattern_compress(p), FEI_GO_ERR_HANDLE, "destroyed");
}

int main(void)
{
    query();
    build_in_every_way();
    size_systems();
    refuse_bad_input();
    return 0;
}
