#include "entry.h"

#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

/* ---- Floating-point mode. Go needs the default one: no traps, no flush to zero, round to nearest.
 * Writing the registers is slow, so it is done only when they differ. */

#if defined(__x86_64__)
#include <xmmintrin.h>

typedef unsigned fp_state;
enum { MXCSR_DEFAULT = 0x1f80, MXCSR_FLAGS = 0x3f };

static fp_state fp_get(void) { return _mm_getcsr(); }

static void fp_set(fp_state state)
{
    if (fp_get() != state)
        _mm_setcsr(state);
}

static fp_state fp_default_from(fp_state state) { return MXCSR_DEFAULT | (state & MXCSR_FLAGS); }

#elif defined(__aarch64__)

typedef struct {
    uint64_t control, status;
} fp_state;

static fp_state fp_get(void)
{
    fp_state state;
    __asm__ volatile("mrs %0, fpcr\n\tmrs %1, fpsr" : "=r"(state.control), "=r"(state.status));
    return state;
}

static void fp_set(fp_state state)
{
    fp_state now = fp_get();
    if (now.control != state.control)
        __asm__ volatile("msr fpcr, %0" : : "r"(state.control));
    if (now.status != state.status)
        __asm__ volatile("msr fpsr, %0" : : "r"(state.status));
}

static fp_state fp_default_from(fp_state state) { return (fp_state){0, state.status}; }

#else
#error "fei-go supports x86-64 and AArch64"
#endif

/* Saves the present mode and sets Go's. */
static fp_state fp_use_default(void)
{
    fp_state callers = fp_get();
    fp_set(fp_default_from(callers));
    return callers;
}

/* ---- The state of a thread. Go's runtime makes the library's thread-local storage static, and dlopen
 * has little of that to give, so the message lies on the heap. */

ENTRY_PER_THREAD int entry_inside;
int entry_forked;

static ENTRY_PER_THREAD struct {
    int known; /* whether it has been in a call before */
    uint64_t first_mask;
    fp_state callers;
    const char *message;
} thread;

static pthread_key_t message_key; /* owns the message, and frees it when its thread ends */
static int have_key;

/* Sets the message to "function: text", or to the text alone. */
static void set_message(const char *function, const char *text, size_t length)
{
    size_t prefix = function ? strlen(function) + 2 : 0;
    char *message = have_key ? malloc(prefix + length + 1) : NULL;
    char *old = have_key ? pthread_getspecific(message_key) : NULL;
    if (!message || pthread_setspecific(message_key, message) != 0) {
        free(message);
        thread.message = "there was no memory for the message";
        return;
    }
    if (function) {
        memcpy(message, function, prefix - 2);
        memcpy(message + prefix - 2, ": ", 2);
    }
    memcpy(message + prefix, text, length);
    message[prefix + length] = '\0';
    thread.message = message;
    free(old); /* only now, since the text may lie in it */
}

static void drop_message(void *message)
{
    thread.message = NULL;
    free(message);
}

void entry_set_message(const char *text, size_t length) { set_message(NULL, text, length); }

const char *fei_go_last_error(void) { return thread.message ? thread.message : ""; }

/* ---- Loading. The threads of Go's runtime keep the mode that it finds as it starts. */

static fp_state loaders;

static void note_fork(void) { entry_forked = 1; }

void entry_load(void)
{
    loaders = fp_use_default();
    have_key = pthread_key_create(&message_key, drop_message) == 0;
    pthread_atfork(NULL, NULL, note_fork);
}

void entry_loaded(void) { fp_set(loaders); }

/* ---- Calls */

/* The runtime unblocks some signals on a thread that it meets for the first time, so the mask is put back.
 * The kernel's form of it is smaller than a sigset_t. */
static void change_mask(const uint64_t *to, uint64_t *from) { syscall(SYS_rt_sigprocmask, SIG_SETMASK, to, from, sizeof *to); }

int entry_begin(void)
{
    int admission = entry_admission();
    if (admission == 0) {
        entry_inside = 1;
        thread.callers = fp_use_default();
        if (!thread.known)
            change_mask(NULL, &thread.first_mask);
    }
    return admission;
}

int entry_end(int admission, int code, const char *function)
{
    const char *text = thread.message;
    if (admission == 0) {
        fp_set(thread.callers);
        if (!thread.known)
            change_mask(&thread.first_mask, NULL);
        entry_inside = 0, thread.known = 1;
    } else if (admission == FEI_GO_ERR_UNAVAILABLE) {
        text = "the library cannot run in a forked child: exec first, or load it only after the fork";
    } else {
        text = "a callback may not call the library";
    }
    if (code != 0)
        set_message(function, text, strlen(text));
    return code == ENTRY_NOTED ? 0 : code;
}

static int call_back(callback c, int if_thrown)
{
    fp_set(thread.callers);
    int answer = callback_answer(&c, if_thrown);
    thread.callers = fp_use_default();
    return answer;
}

int entry_call_monitor(fei_go_monitor monitor, c_context context, const char *line)
{
    return call_back((callback){.monitor = monitor, .context = context, .line = line}, 1);
}

int entry_call_lookup(int (*ask)(void *, int), c_context context, int eqn)
{
    return call_back((callback){.ask = ask, .context = context, .eqn = eqn}, -1);
}

int fei_go_version(int *major, int *minor, int *patch)
{
    if (major)
        *major = FEI_GO_VERSION_MAJOR;
    if (minor)
        *minor = FEI_GO_VERSION_MINOR;
    if (patch)
        *patch = FEI_GO_VERSION_PATCH;
    return 0;
}
