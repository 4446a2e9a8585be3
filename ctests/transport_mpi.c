/* How the library uses MPI: from which thread, with which lengths, and at which times. */
#define _GNU_SOURCE
#include <pthread.h>
#include <unistd.h>

#include "support/ranks.h"

enum { SHORT = 24 };
static pthread_t caller;
static int full_messages, communicators, reductions_fail;

static void watch(int bytes)
{
    CHECK(pthread_equal(pthread_self(), caller));
    CHECK(bytes <= SHORT);
    full_messages += bytes == SHORT;
}

static int watched_all_reduce(const void *comm, double *values, int count, int operation)
{
    watch(8 * count);
    return reductions_fail ? MPI_ERR_COUNT : fei_go_mpi_all_reduce(comm, values, count, operation);
}

static int watched_all_gather(const void *comm, const void *send, void *receive, int bytes)
{
    watch(bytes * ranks);
    return fei_go_mpi_all_gather(comm, send, receive, bytes);
}

static int watched_all_to_all(const void *comm, const void *send, void *receive, int bytes)
{
    watch(bytes * ranks);
    return fei_go_mpi_all_to_all(comm, send, receive, bytes);
}

static int watched_send(const void *comm, int to, const void *data, int bytes, void *request)
{
    watch(bytes);
    return fei_go_mpi_start_send(comm, to, data, bytes, request);
}

static int counted_duplicate(const void *comm, void *copy) { return communicators++, fei_go_mpi_duplicate(comm, copy); }
static int counted_split(const void *comm, void *node) { return communicators++, fei_go_mpi_split_by_node(comm, node); }
static int counted_release(void *comm) { return communicators--, fei_go_mpi_release(comm); }

/* With the limit lowered from 1 GiB to 24 bytes, a small system takes the path of a huge one. */
static fei_go_lsc *new_watched_chain(void)
{
    fei_go_transport transport = fei_go_mpi_transport();
    MPI_Comm world = MPI_COMM_WORLD;
    fei_go_lsc *lsc;
    transport.longest_message = SHORT;
    transport.all_reduce = watched_all_reduce;
    transport.all_gather = watched_all_gather;
    transport.all_to_all = watched_all_to_all;
    transport.start_send = watched_send;
    transport.duplicate = counted_duplicate;
    transport.split_by_node = counted_split;
    transport.release = counted_release;
    OK(fei_go_lsc_create_on_transport(&transport, &world, &lsc));
    memset(&transport, 0, sizeof transport);

    OK(fei_go_lsc_set_size(lsc, 20 + rank, NULL));
    add_owned_springs(lsc, 2);
    hold_and_pull(lsc, 1, 1);
    return lsc;
}

static void long_messages_are_cut_up(const char *method)
{
    const char *settings[] = {method, "threads 3", "tolerance 1e-13"};
    fei_go_lsc *lsc = new_watched_chain();
    OK(fei_go_lsc_parameters(lsc, 3, settings));
    full_messages = 0;
    SOLVES_TO_LINE(lsc, 1, 0.5);
    CHECK(ranks == 1 || full_messages > 0);
    OK(fei_go_lsc_destroy(lsc));
    CHECK(communicators == 0);
}

static void a_failure_of_mpi_is_an_error(void)
{
    fei_go_lsc *lsc = new_watched_chain();
    int status, iterations;
    reductions_fail = 1;
    REFUSED(fei_go_lsc_launch_solver(lsc, &status, &iterations), FEI_GO_ERR_COMM, "MPI_Allreduce");
    reductions_fail = 0;
    REFUSED(fei_go_lsc_launch_solver(lsc, &status, &iterations), FEI_GO_ERR_COMM, "MPI_Allreduce");
    OK(fei_go_lsc_destroy(lsc));
    CHECK(communicators == 0);
}

static void bad_transports_are_refused(void)
{
    fei_go_transport transport = fei_go_mpi_transport();
    MPI_Comm world = MPI_COMM_WORLD;
    fei_go_lsc *lsc;
    REFUSED(fei_go_lsc_create_mpi(MPI_COMM_NULL, &lsc), FEI_GO_ERR_ARGUMENT, "MPI_COMM_NULL");
    REFUSED(fei_go_lsc_create_on_transport(NULL, &world, &lsc), FEI_GO_ERR_ARGUMENT, "NULL");
    transport.longest_message = -9;
    REFUSED(fei_go_lsc_create_on_transport(&transport, &world, &lsc), FEI_GO_ERR_ARGUMENT, "-9");
    transport.wait = NULL;
    REFUSED(fei_go_lsc_create_on_transport(&transport, &world, &lsc), FEI_GO_ERR_ARGUMENT, "NULL");
    transport.version = 77;
    REFUSED(fei_go_lsc_create_on_transport(&transport, &world, &lsc), FEI_GO_ERR_ARGUMENT, "77");
}

/* A receive that the application has pending must not catch a message of the library's. */
static void the_callers_messages_stay_apart(fei_go_lsc *lsc)
{
    MPI_Request request;
    int got = 0, sent = 42;
    MPI_Irecv(&got, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &request);
    SOLVES_TO_LINE(lsc, 0, 1);
    MPI_Send(&sent, 1, MPI_INT, (rank + 1) % ranks, 5, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    CHECK(got == 42);
}

int main(void)
{
    fei_go_lsc *lsc;
    int status, iterations;
    caller = pthread_self();
    REFUSED(fei_go_lsc_create_mpi(MPI_COMM_WORLD, &lsc), FEI_GO_ERR_STATE, "MPI_Init");
    start_mpi();
    bad_transports_are_refused();
    long_messages_are_cut_up("solver direct");
    long_messages_are_cut_up("solver cg");
    if (ranks > 1)
        a_failure_of_mpi_is_an_error();

    lsc = new_spread_chain(4, 1);
    hold_and_pull(lsc, 0, 1);
    set_parameter(lsc, "solver cg");
    set_parameter(lsc, "tolerance 1e-13");
    the_callers_messages_stay_apart(lsc);
    CHECK(property(lsc, "threads") >= 1);
    CHECK(property(lsc, "threads") == 1 || property(lsc, "threads") * ranks <= sysconf(_SC_NPROCESSORS_ONLN));

    MPI_Finalize();
    NEAR_TO(unknown(lsc, 4 * rank + 1), 4 * rank + 1, 1e-11);
    if (ranks > 1)
        REFUSED(fei_go_lsc_launch_solver(lsc, &status, &iterations), FEI_GO_ERR_COMM, "MPI_Finalize");
    OK(fei_go_lsc_destroy(lsc));
    return 0;
}
