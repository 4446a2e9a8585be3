/** @file
 * What the library needs of MPI, in terms that name no MPI type. fei_go_mpi.h fills the table in; an
 * application has no need of this file. C99. */
#ifndef FEI_GO_TRANSPORT_H
#define FEI_GO_TRANSPORT_H

#include "fei_go.h"

#ifdef __cplusplus
extern "C" {
#endif

/** @defgroup transport MPI: the table of operations
 * @{ */

/** The version of the table's layout. */
enum { FEI_GO_TRANSPORT_VERSION = 1 };

/** The operations of a reduction. */
enum { FEI_GO_REDUCE_SUM = 0, FEI_GO_REDUCE_MAX = 1, FEI_GO_REDUCE_MIN = 2 };

/** MPIs of one family can stand in for each other at run time. */
enum { FEI_GO_FAMILY_OTHER = 0, FEI_GO_FAMILY_OPEN_MPI = 1, FEI_GO_FAMILY_MPICH = 2 };

/** The operations of an MPI.
 *
 * A comm points to a communicator and a request to a request, for which the library sets aside
 * comm_size and request_size bytes. An operation returns 0, or a code that explain can word.
 * Every buffer comes from malloc. Messages between two ranks arrive in the order of sending. */
typedef struct fei_go_transport {
    int version;         /**< `FEI_GO_TRANSPORT_VERSION` */
    int family;          /**< a `FEI_GO_FAMILY_*` */
    int comm_size;       /**< the bytes of a communicator */
    int request_size;    /**< the bytes of a request */
    int longest_message; /**< in bytes, at least 8; the library cuts longer ones up */

    /** no other function is called unless this returns 1 */
    int (*is_running)(void);
    /** 1 for a communicator of one group of ranks */
    int (*is_usable)(const void *comm);
    /** as MPI_Comm_dup */
    int (*duplicate)(const void *comm, void *copy);
    /** as MPI_Comm_split_type, by shared memory */
    int (*split_by_node)(const void *comm, void *node);
    /** as MPI_Comm_free */
    int (*release)(void *comm);
    /** as MPI_Comm_rank and MPI_Comm_size */
    int (*locate)(const void *comm, int *rank, int *size);

    /** as MPI_Allreduce */
    int (*all_reduce)(const void *comm, double *values, int count, int operation);
    /** as MPI_Allgather */
    int (*all_gather)(const void *comm, const void *send, void *receive, int bytes);
    /** as MPI_Alltoall */
    int (*all_to_all)(const void *comm, const void *send, void *receive, int bytes);
    /** as MPI_Isend */
    int (*start_send)(const void *comm, int rank, const void *data, int bytes, void *request);
    /** as MPI_Irecv */
    int (*start_receive)(const void *comm, int rank, void *data, int bytes, void *request);
    /** as MPI_Wait */
    int (*wait)(void *request);

    /** as MPI_Error_string */
    void (*explain)(int code, char *text, int size);
    /** for MUMPS */
    int (*fortran_handle)(const void *comm);
} fei_go_transport;

/** Creates a system on a duplicate of `comm`. The table is copied; its functions must outlast the system and
 * its clones. Collective. */
int fei_go_lsc_create_on_transport(const fei_go_transport *transport, const void *comm, fei_go_lsc **out);

/** @} */

#ifdef __cplusplus
}
#endif

#endif
