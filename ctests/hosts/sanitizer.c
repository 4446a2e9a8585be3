/* A host built with AddressSanitizer, whose leak check runs at the exit. A message must not outlive its
 * thread. */
#include <pthread.h>

#include "../support/check.h"
#include "workload.h"

static void *work(void *unused)
{
    solve_and_check_every_way();
    REFUSED(fei_go_soe_solve(NULL), FEI_GO_ERR_HANDLE, "NULL");
    return unused;
}

int main(void)
{
    pthread_t thread;
    CHECK(pthread_create(&thread, NULL, work, NULL) == 0 && pthread_join(thread, NULL) == 0);
    work(NULL);
    return 0;
}
