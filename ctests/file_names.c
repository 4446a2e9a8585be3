/* A name is only ever a file name, and a write that fails leaves nothing half written. */
#define _GNU_SOURCE
#include <dirent.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/process.h"
#include "support/springs.h"

enum { N = 3000 };

static fei_go_lsc *lsc;
static fei_go_pattern *pattern;
static int solves, warnings;

static int count_warnings(void *context, const char *line)
{
    warnings += line && strstr(line, "warning: debugOutput");
    return (void)context, 0;
}

static const char *joined(const char *first, const char *second)
{
    static char text[256];
    CHECK(snprintf(text, sizeof text, "%s%s", first, second) < (int)sizeof text);
    return text;
}

/* Removes a file, which must begin with the text. */
static void take(const char *path, const char *beginning)
{
    char start[256] = "";
    FILE *file = fopen(path, "r");
    CHECK(file && fread(start, 1, sizeof start - 1, file) > 0 && fclose(file) == 0 && unlink(path) == 0);
    if (strncmp(start, beginning, strlen(beginning)) != 0)
        FAIL("%s begins with %s", path, start);
}

static void expect_no_files(void)
{
    DIR *folder = opendir(".");
    for (struct dirent *entry; (entry = readdir(folder));)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            FAIL("%s was left", entry->d_name);
    closedir(folder);
}

static void solve_with_debug_output(const char *folder)
{
    set_parameter(lsc, joined("debugOutput ", folder));
    SOLVES_TO_LINE(lsc, 3, 0.5);
    solves++;
}

static void take_debug_file(const char *folder, const char *ending, const char *beginning)
{
    char name[64];
    snprintf(name, sizeof name, "/solve_%d%s", solves, ending);
    take(joined(folder, name), beginning);
}

static void a_name_stays_a_name(const char *name)
{
    OK(fei_go_lsc_write_system(lsc, name));
    take(joined(name, ".mtx"), "%%MatrixMarket matrix coordinate");
    take(joined(name, "_rhs.mtx"), "%%MatrixMarket matrix array");
    OK(fei_go_pattern_print(pattern, name));
    take(name, "[0,0,1]");

    CHECK(mkdir(name, 0700) == 0);
    set_parameter(lsc, "outputLevel 0");
    solve_with_debug_output(name);
    take_debug_file(name, "_x.mtx", "%%MatrixMarket matrix array real general\n3000 1\n3.0000000000000000e+00\n3.5");
    set_parameter(lsc, "outputLevel 2");
    solve_with_debug_output(name);
    take_debug_file(name, "_x.mtx", "%%MatrixMarket matrix array");
    take_debug_file(name, "_rhs.mtx", "%%MatrixMarket matrix array");
    take_debug_file(name, ".mtx", "%%MatrixMarket matrix coordinate");
    CHECK(rmdir(name) == 0 && warnings == 0);
    expect_no_files();
}

static void a_missing_folder_is_not_made(void)
{
    REFUSED(fei_go_lsc_write_system(lsc, "absent/%s"), FEI_GO_ERR_IO, "absent/%s");
    REFUSED(fei_go_pattern_print(pattern, "absent/%s"), FEI_GO_ERR_IO, "absent/%s");
    solve_with_debug_output("absent");
    CHECK(warnings == 1);
    expect_no_files();
}

static void a_failed_write_keeps_the_old_file(void)
{
    FILE *old = fopen("old.mtx", "w");
    CHECK(old && fputs("as it was", old) >= 0 && fclose(old) == 0);
    signal(SIGXFSZ, SIG_IGN);
    set_limit(RLIMIT_FSIZE, 4096);
    REFUSED(fei_go_lsc_write_system(lsc, "old"), FEI_GO_ERR_IO, "too large");
    REFUSED(fei_go_lsc_write_system(lsc, "new"), FEI_GO_ERR_IO, "too large");
    REFUSED(fei_go_pattern_print(pattern, "old.mtx"), FEI_GO_ERR_IO, "too large");
    REFUSED(fei_go_pattern_block_write(pattern, "new"), FEI_GO_ERR_IO, "too large");
    solve_with_debug_output(".");
    set_limit(RLIMIT_FSIZE, RLIM_INFINITY);
    CHECK(warnings == 2);
    take("old.mtx", "as it was");
    expect_no_files();
}

int main(void)
{
    const char *const names[] = {"%s%n%d", "two  words", "it's \"quoted\"", "line\nbreak", "-rf", "-",
                                 "$HOME;`x`|*", "~", "a=b", "\xff\xfe"};
    char folder[] = "file_names.XXXXXX";
    CHECK(mkdtemp(folder) && chdir(folder) == 0);
    lsc = new_chain(N, 2);
    add_force(lsc, 0, -1); /* from the free end, elimination rounds nothing */
    hold(lsc, N - 1, 3 + 0.5 * (N - 1));
    OK(fei_go_lsc_set_monitor(lsc, count_warnings, NULL));
    OK(fei_go_pattern_create(0, 0, 0, &pattern));
    OK(fei_go_lsc_get_pattern(lsc, pattern));

    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        a_name_stays_a_name(names[k]);
    a_missing_folder_is_not_made();
    a_failed_write_keeps_the_old_file();

    solve_with_debug_output("");
    CHECK(chdir("..") == 0 && rmdir(folder) == 0);
    return 0;
}
