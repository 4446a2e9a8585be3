/* Assertions for the C and C++ tests. A failed one ends the program and says where. */
#ifndef CHECK_H
#define CHECK_H

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <fei_go.h>

#define FAIL(...) \
    (fprintf(stderr, "%s:%d: ", __FILE__, __LINE__), fprintf(stderr, __VA_ARGS__), fputc('\n', stderr), exit(1))

#define CHECK(condition) ((condition) ? (void)0 : FAIL("not true: %s", #condition))

/* The call returns 0. */
#define OK(call) ((call) == 0 ? (void)0 : FAIL("%s: %s", #call, fei_go_last_error()))

/* Equal to within a tolerance, which is relative if the value wanted is past 1. */
#define NEAR_TO(value, wanted, tolerance)                                        \
    do {                                                                         \
        double value_ = (value), wanted_ = (wanted);                             \
        if (!(fabs(value_ - wanted_) <= (tolerance) * fmax(1, fabs(wanted_))))   \
            FAIL("%s is %.17g, not %.17g", #value, value_, wanted_);             \
    } while (0)

#define NEAR(value, wanted) NEAR_TO(value, wanted, 1e-12)

/* The last error contains the text. */
#define SAYS(text) \
    (strstr(fei_go_last_error(), text) ? (void)0 : FAIL("\"%s\" is not in: %s", text, fei_go_last_error()))

/* The call returns the error code, with a message that contains the text. */
#define REFUSED(call, code, text)                                                       \
    do {                                                                                \
        int code_ = (call);                                                             \
        if (code_ != (code))                                                            \
            FAIL("%s gave %d, not %s: %s", #call, code_, #code, fei_go_last_error());   \
        SAYS(text);                                                                     \
    } while (0)

#endif
