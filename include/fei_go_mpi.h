/** @file
 * fei-go on several ranks: create the system with fei_go_lsc_create_mpi(). C99.
 *
 * The library links no MPI. This header is compiled against the application's own, and hands the library the
 * few operations that it needs. They are called only on the thread that called the library, so
 * MPI_THREAD_FUNNELED is enough. */
#ifndef FEI_GO_MPI_H
#define FEI_GO_MPI_H

#include <mpi.h>

#include "fei_go_transport.h"

/** @def FEI_GO_MPI_FAMILY
 * The family of the MPI that this file is compiled with. */
#if defined(OPEN_MPI)
#define FEI_GO_MPI_FAMILY FEI_GO_FAMILY_OPEN_MPI
#elif defined(MPICH)
#define FEI_GO_MPI_FAMILY FEI_GO_FAMILY_MPICH
#else
#define FEI_GO_MPI_FAMILY FEI_GO_FAMILY_OTHER
#endif

#ifdef __cplusplus
extern "C" {
#endif

/** @defgroup mpi_operations MPI: the operations that the library is given
 * These fill in a fei_go_transport. An application calls none of them.
 * @{ */

/** Returns 1 between MPI_Init and MPI_Finalize. */
static inline int fei_go_mpi_is_running(void)
{
    int initialized = 0, finalized = 0;
    MPI_Initialized(&initialized);
    MPI_Finalized(&finalized);
    return initialized && !finalized;
}

/** Returns 1 for a communicator that is neither null nor between two groups. */
static inline int fei_go_mpi_is_usable(const void *comm)
{
    int between_groups = 1;
    if (*(const MPI_Comm *)comm != MPI_COMM_NULL)
        MPI_Comm_test_inter(*(const MPI_Comm *)comm, &between_groups);
    return !between_groups;
}

/** Duplicates a communicator, and makes the copy return its errors. */
static inline int fei_go_mpi_duplicate(const void *comm, void *copy)
{
    int code = MPI_Comm_dup(*(const MPI_Comm *)comm, (MPI_Comm *)copy);
    return code ? code : MPI_Comm_set_errhandler(*(MPI_Comm *)copy, MPI_ERRORS_RETURN);
}

/** Makes a communicator of the ranks that share this one's memory. */
static inline int fei_go_mpi_split_by_node(const void *comm, void *node)
{
    return MPI_Comm_split_type(*(const MPI_Comm *)comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,
                               (MPI_Comm *)node);
}

/** Frees a communicator. */
static inline int fei_go_mpi_release(void *comm) { return MPI_Comm_free((MPI_Comm *)comm); }

/** Gives this rank's number, and the number of ranks. */
static inline int fei_go_mpi_locate(const void *comm, int *rank, int *size)
{
    int code = MPI_Comm_rank(*(const MPI_Comm *)comm, rank);
    return code ? code : MPI_Comm_size(*(const MPI_Comm *)comm, size);
}

/** Reduces values over all ranks, in place, by a `FEI_GO_REDUCE_*`. */
static inline int fei_go_mpi_all_reduce(const void *comm, double *values, int count, int operation)
{
    MPI_Op op = operation == FEI_GO_REDUCE_SUM ? MPI_SUM : operation == FEI_GO_REDUCE_MAX ? MPI_MAX : MPI_MIN;
    return MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, op, *(const MPI_Comm *)comm);
}

/** Gathers `bytes` from each rank on every rank. */
static inline int fei_go_mpi_all_gather(const void *comm, const void *send, void *receive, int bytes)
{
    return MPI_Allgather(send, bytes, MPI_BYTE, receive, bytes, MPI_BYTE, *(const MPI_Comm *)comm);
}

/** Exchanges `bytes` between each two ranks. */
static inline int fei_go_mpi_all_to_all(const void *comm, const void *send, void *receive, int bytes)
{
    return MPI_Alltoall(send, bytes, MPI_BYTE, receive, bytes, MPI_BYTE, *(const MPI_Comm *)comm);
}

/** Begins to send a message, and returns at once. */
static inline int fei_go_mpi_start_send(const void *comm, int rank, const void *data, int bytes, void *request)
{
    return MPI_Isend(data, bytes, MPI_BYTE, rank, 0, *(const MPI_Comm *)comm, (MPI_Request *)request);
}

/** Begins to receive a message, and returns at once. */
static inline int fei_go_mpi_start_receive(const void *comm, int rank, void *data, int bytes, void *request)
{
    return MPI_Irecv(data, bytes, MPI_BYTE, rank, 0, *(const MPI_Comm *)comm, (MPI_Request *)request);
}

/** Waits until a send or a receive is done. */
static inline int fei_go_mpi_wait(void *request)
{
    return MPI_Wait((MPI_Request *)request, MPI_STATUS_IGNORE);
}

/** Words one of MPI's error codes, in at most `size` bytes with the NUL. */
static inline void fei_go_mpi_explain(int code, char *text, int size)
{
    char whole[MPI_MAX_ERROR_STRING];
    int length = 0, i;
    MPI_Error_string(code, whole, &length);
    for (i = 0; i < length && i < size - 1; i++)
        text[i] = whole[i];
    text[i] = '\0';
}

/** Returns a communicator's Fortran handle, which MUMPS needs. */
static inline int fei_go_mpi_fortran_handle(const void *comm)
{
    return (int)MPI_Comm_c2f(*(const MPI_Comm *)comm);
}

/** Returns the table of these operations, for the MPI that this file is compiled with. */
static inline fei_go_transport fei_go_mpi_transport(void)
{
    fei_go_transport transport = {
        FEI_GO_TRANSPORT_VERSION,
        FEI_GO_MPI_FAMILY,
        (int)sizeof(MPI_Comm),
        (int)sizeof(MPI_Request),
        1 << 30,
        fei_go_mpi_is_running,
        fei_go_mpi_is_usable,
        fei_go_mpi_duplicate,
        fei_go_mpi_split_by_node,
        fei_go_mpi_release,
        fei_go_mpi_locate,
        fei_go_mpi_all_reduce,
        fei_go_mpi_all_gather,
        fei_go_mpi_all_to_all,
        fei_go_mpi_start_send,
        fei_go_mpi_start_receive,
        fei_go_mpi_wait,
        fei_go_mpi_explain,
        fei_go_mpi_fortran_handle};
    return transport;
}

/** @} */

/** @defgroup mpi MPI: a system on several ranks
 * @{ */

/** Creates a system on the ranks of `comm`. It works on a duplicate, so its messages never meet the caller's,
 * and `comm` may be freed. After MPI_Finalize, destroying it is safe, and any call that would communicate
 * returns #FEI_GO_ERR_COMM. Collective. */
static inline int fei_go_lsc_create_mpi(MPI_Comm comm, fei_go_lsc **out)
{
    fei_go_transport transport = fei_go_mpi_transport();
    return fei_go_lsc_create_on_transport(&transport, &comm, out);
}

/** @} */

#ifdef __cplusplus
}
#endif

#endif
