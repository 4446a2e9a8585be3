/* The C layer in front of every Go export. A public function is one line:
 *
 *     int fei_go_thing(fei_go_lsc *lsc, int n) { ENTER(goThing(lsc, n)); }
 *
 * Names that do not begin with fei_go_ stay inside the library. */
#ifndef ENTRY_H
#define ENTRY_H

#include <stddef.h>

#include "../include/fei_go.h"

/* Go cannot spell const, so its exports take these. */
typedef const char *c_string;
typedef const char *const *c_strings;
typedef const int *c_ints;
typedef const int64_t *c_longs;
typedef const double *c_reals;
typedef const int *const *c_int_table;
typedef const double *const *c_real_table;
typedef const double *const *const *c_real_tables;
typedef const fei_go_lookup *c_lookup;
typedef const fei_go_matrix *c_matrix;
typedef const fei_go_vector *c_vector;

/* A callback's context may be any bits. Go's runtime never looks at a pointer to an incomplete type. */
typedef struct context *c_context;

/* Come before and after the constructor that starts Go's runtime. */
void entry_load(void);
void entry_loaded(void);

/* Go calls this once its packages are initialized. */
void startup_finish(void);

/* What an export returns for a call that is valid but has left a message, as a failed solve does. */
enum { ENTRY_NOTED = 1 };

#define ENTRY_PER_THREAD __thread __attribute__((tls_model("initial-exec")))

extern ENTRY_PER_THREAD int entry_inside; /* whether the thread is in a call of the library */
extern int entry_forked;                  /* whether this is a forked child */

/* Returns 0 if this thread may call the library, and else the error. */
static inline int entry_admission(void) { return entry_forked ? FEI_GO_ERR_UNAVAILABLE : entry_inside ? FEI_GO_ERR_STATE : 0; }

/* The same, and if it may, puts the processor in Go's floating-point mode. */
int entry_begin(void);

/* Restores the caller's mode, and puts the function's name before the message, if there is one. */
int entry_end(int admission, int code, const char *function);

#define ENTER(call)                                                                                \
    int admission = entry_begin();                                                                 \
    return entry_end(admission, admission == 0 ? (call) : admission, __func__)

/* Sets the calling thread's last error. */
void entry_set_message(const char *text, size_t length);

/* A call of the monitor or, if that is NULL, of ask. */
typedef struct {
    fei_go_monitor monitor;
    int (*ask)(void *, int);
    c_context context;
    const char *line;
    int eqn;
} callback;

/* Makes the call, and returns its result or, if it throws an exception, the value given. */
int callback_answer(const callback *c, int if_thrown);

/* Call a function of the caller's, in the caller's floating-point mode. A monitor that throws has asked
 * to stop, and a lookup has no answer. */
int entry_call_monitor(fei_go_monitor monitor, c_context context, const char *line);
int entry_call_lookup(int (*ask)(void *, int), c_context context, int eqn);

#endif
