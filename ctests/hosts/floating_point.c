/* A host that loads a plug-in with dlopen, and with it the library. Under traps, flush to zero and upward
 * rounding, set before or after loading, the answers have the bits of a plain run. Each run is a child
 * that loads the library after the fork. The argument is the plug-in's path. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <sys/mman.h>

#include "../support/child.h"
#include "../support/hostile_mode.h"
#include "workload.h"

enum { NEVER, BEFORE_LOADING, AFTER_LOADING, RUNS };

static const char *path;
static double (*answers)[WAYS][GRID_NODES]; /* by run; shared with the children */

static void run(int when)
{
    if (when == BEFORE_LOADING)
        set_hostile_mode();
    void *plug_in = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    CHECK(plug_in);
    if (when == AFTER_LOADING)
        set_hostile_mode();

    unsigned before = floating_point_mode();
    for (int way = 0; way < WAYS; way++)
        ((__typeof__(solve_grid) *)dlsym(plug_in, "solve_grid"))(way, answers[when][way]);
    CHECK(floating_point_mode() == before);

    fesetenv(FE_DFL_ENV);
    CHECK(dlclose(plug_in) == 0 && (plug_in = dlopen(path, RTLD_NOW | RTLD_LOCAL)));
    for (int way = 0; way < WAYS; way++)
        ((__typeof__(check_grid) *)dlsym(plug_in, "check_grid"))(answers[when][way], 0, GRID_NODES);
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    path = argv[1];
    answers = mmap(NULL, RUNS * sizeof *answers, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    CHECK(answers != MAP_FAILED);
    for (int when = NEVER; when < RUNS; when++) {
        in_child(run, when);
        CHECK(memcmp(answers[when], answers[NEVER], sizeof *answers) == 0);
    }
    return 0;
}
