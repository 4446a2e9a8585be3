/* Calls a function of the caller's, and catches what it throws. An exception that reached Go's frames
 * would end the process. The library does not link a C++ runtime, so it speaks to the unwinder itself:
 * the frame of call_and_note has a personality routine that acts as catch (...). */
#include "entry.h"

#include <setjmp.h>
#include <unwind.h>

/* The host's C++ runtime, which counts the exceptions in flight. */
extern void *__cxa_begin_catch(void *) __attribute__((weak));
extern void __cxa_end_catch(void) __attribute__((weak));

/* Callbacks do not nest, since they may not call the library. */
static __thread __attribute__((tls_model("initial-exec"))) jmp_buf *landing;

__attribute__((visibility("hidden"), used)) _Unwind_Reason_Code
callback_catch_all(int version, _Unwind_Action actions, _Unwind_Exception_Class language,
                   struct _Unwind_Exception *exception, struct _Unwind_Context *frame)
{
    (void)version, (void)language, (void)frame;
    if (actions & _UA_SEARCH_PHASE)
        return _URC_HANDLER_FOUND;
    if (!(actions & _UA_HANDLER_FRAME)) /* the thread is being cancelled */
        return _URC_CONTINUE_UNWIND;
    if (__cxa_begin_catch && __cxa_end_catch) {
        __cxa_begin_catch(exception);
        __cxa_end_catch();
    } else if (exception->exception_cleanup) {
        exception->exception_cleanup(_URC_FOREIGN_EXCEPTION_CAUGHT, exception);
    }
    _longjmp(*landing, 1);
}

__attribute__((noinline)) static void call_and_note(const callback *c, volatile int *answer)
{
    __asm__ volatile(".cfi_personality 0x1b, callback_catch_all"); /* 0x1b: a 4-byte offset from here */
    *answer = c->monitor ? c->monitor(c->context, c->line) : c->ask(c->context, c->eqn);
}

int callback_answer(const callback *c, int if_thrown)
{
    jmp_buf here;
    volatile int answer = if_thrown;
    landing = &here;
    if (_setjmp(here) == 0)
        call_and_note(c, &answer);
    landing = NULL;
    return answer;
}
