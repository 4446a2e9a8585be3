#ifndef CHILD_H
#define CHILD_H

#include <sys/wait.h>
#include <unistd.h>

#include "check.h"

/* Runs body in a forked child, which must neither fail nor hang. */
static inline void in_child(void (*body)(int), int argument)
{
    int status;
    pid_t child = fork();
    if (child == 0) {
        alarm(240);
        body(argument);
        _exit(0);
    }
    CHECK(child > 0 && waitpid(child, &status, 0) == child);
    if (status != 0)
        FAIL("the child given %d ended with the status %#x", argument, status);
}

#endif
