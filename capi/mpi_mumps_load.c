#define _GNU_SOURCE
#include <dlfcn.h>
#include <stddef.h>

#include "mpi_mumps.h"

const char *own_path(void)
{
    static const char landmark = 0;
    Dl_info place;
    return dladdr(&landmark, &place) && place.dli_fname ? place.dli_fname : "";
}

const companion *mumps_load(const char *path)
{
    void *library = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    return library ? dlsym(library, "fei_go_mumps") : NULL;
}
