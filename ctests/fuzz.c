/* Random sequences of calls on all three interfaces, with good and bad arguments, and with handles that are
 * NULL, destroyed or of another kind. Arrays are always as long as their counts say. It must hold that
 *
 *   - an error is one of the documented ones, never an internal one, and its message names the function;
 *   - a call with a bad handle is refused, and a refused call changes nothing that can be read;
 *   - every live object can still be read;
 *   - a solve that reports success has solved the system that is read back.
 *
 * The arguments, both optional, are the first seed and the number of sequences. */
#include "fuzz/calls.h"

static int make_call(int which)
{
    int k = 0;
#define MAKE(function, ...)      \
    if (k++ == which) {          \
        called = #function;      \
        return fei_go_##function(__VA_ARGS__); \
    }
    CALLS(MAKE)
    return 0;
}

static void step(void)
{
#define COUNT(...) +1
    uint64_t before = fingerprint();
    prepare_call();
    int code = make_call(below(0 CALLS(COUNT)));
    if (code == 0) {
        EXPECT(!given_bad_handle);
        accepted++;
        after_success();
        return;
    }
    EXPECT(code < 0 && code >= FEI_GO_ERR_SOLVE && code != FEI_GO_ERR_INTERNAL);
    EXPECT(strstr(fei_go_last_error(), called) && made == NULL);
    EXPECT(code == FEI_GO_ERR_SOLVE || fingerprint() == before);
}

int main(int argc, char **argv)
{
    unsigned first = argc > 1 ? (unsigned)atoi(argv[1]) : 1, sequences = argc > 2 ? (unsigned)atoi(argv[2]) : 150;
    for (unsigned seed = first; seed < first + sequences; seed++) {
        begin_sequence(seed);
        for (steps = 0; steps < 300; steps++)
            step();
        end_sequence();
    }
    printf("%ld calls accepted, %ld solves checked\n", accepted, solves_checked);
    CHECK(accepted > 50L * sequences && solves_checked > sequences);
    return 0;
}
