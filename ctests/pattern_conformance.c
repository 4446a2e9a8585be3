/* Compares our files, byte for byte, with those that deal.II wrote into the folder named by the argument. */
#include "support/check.h"

static const char *folder, *const scratch = "pattern_conformance.out";

static const char *path_of(const char *name, const char *suffix)
{
    static char path[4096];
    snprintf(path, sizeof path, "%s/%s.%s", folder, name, suffix);
    return path;
}

/* An open pattern. per_row, unless it is 0, replaces the file's. */
static fei_go_pattern *from_input(const char *name, int per_row)
{
    FILE *in = fopen(path_of(name, "in"), "r");
    fei_go_pattern *p;
    int rows, cols, given, i, j;
    CHECK(in && fscanf(in, "%d %d %d", &rows, &cols, &given) == 3);
    OK(fei_go_pattern_create(rows, cols, per_row ? per_row : given, &p));
    while (fscanf(in, "%d %d", &i, &j) == 2)
        OK(fei_go_pattern_add(p, i, j));
    fclose(in);
    return p;
}

static void expect_same_bytes(const char *path)
{
    FILE *ours = fopen(scratch, "rb"), *theirs = fopen(path, "rb");
    CHECK(ours && theirs);
    for (int at = 0, byte = 0; byte != EOF; at++)
        if ((byte = fgetc(ours)) != fgetc(theirs))
            FAIL("byte %d differs from %s", at, path);
    fclose(ours);
    fclose(theirs);
}

static void compare(const char *name, fei_go_pattern *p, int compress)
{
    fei_go_pattern *read;
    int equal;
    if (compress) {
        OK(fei_go_pattern_compress(p));
        OK(fei_go_pattern_print_svg(p, scratch));
        expect_same_bytes(path_of(name, "svg"));
    }
    OK(fei_go_pattern_print(p, scratch));
    expect_same_bytes(path_of(name, "print"));
    OK(fei_go_pattern_print_gnuplot(p, scratch));
    expect_same_bytes(path_of(name, "gnuplot"));
    OK(fei_go_pattern_block_write(p, scratch));
    expect_same_bytes(path_of(name, "block"));
    OK(fei_go_pattern_create(0, 0, 0, &read));
    OK(fei_go_pattern_block_read(read, path_of(name, "block")));
    OK(fei_go_pattern_equal(read, p, &equal));
    CHECK(equal);
    OK(fei_go_pattern_destroy(read) || fei_go_pattern_destroy(p));
}

int main(int count, char **arguments)
{
    const char *const plain[] = {"diagonal_only", "wide", "tall_empty_rows", "no_entries"};
    fei_go_pattern *square, *derived;
    FILE *probe;
    CHECK(count == 2);
    folder = arguments[1];
    if (!(probe = fopen(path_of("square", "in"), "r"))) {
        printf("skipped: the outside test data %s is not there\n", folder);
        return 77;
    }
    fclose(probe);

    for (int k = 0; k < 4; k++)
        compare(plain[k], from_input(plain[k], 0), 1);
    compare("square_open", from_input("square_open", 0), 0);
    derived = from_input("square", 6);
    OK(fei_go_pattern_symmetrize(derived));
    compare("square_symmetrized", derived, 1);
    square = from_input("square", 0);
    OK(fei_go_pattern_compress(square));
    OK(fei_go_pattern_create_with_off_diagonals(square, 6, 1, &derived));
    compare("square_offdiag1", derived, 1);
    compare("square", square, 1);
    return remove(scratch);
}
