#ifndef PROCESS_H
#define PROCESS_H

#include <sys/resource.h>

#include "check.h"

/* A number about this process, such as "VmRSS:" in kilobytes, or "Threads:". */
static inline long process_status(const char *key)
{
    char line[256];
    long value = -1;
    FILE *file = fopen("/proc/self/status", "r");
    CHECK(file);
    while (fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0)
            value = atol(line + strlen(key));
    CHECK(fclose(file) == 0 && value >= 0);
    return value;
}

/* Sets a soft limit, which can be raised again. */
static inline void set_limit(int resource, rlim_t value)
{
    struct rlimit limit;
    CHECK(getrlimit(resource, &limit) == 0);
    limit.rlim_cur = value < limit.rlim_max ? value : limit.rlim_max;
    CHECK(setrlimit(resource, &limit) == 0);
}

/* Lets the address space grow by that much, and no more. */
static inline void leave_room(long megabytes)
{
    set_limit(RLIMIT_AS, (rlim_t)(process_status("VmSize:") + megabytes * 1024) * 1024);
}

#endif
