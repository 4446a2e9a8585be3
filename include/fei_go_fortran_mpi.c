/* fei_go_lsc_create_mpi for the Fortran module. Compile this file with the application's mpicc. */
#include "fei_go_mpi.h"

int fei_go_fortran_create_mpi(int comm, fei_go_lsc **out)
{
    /* Before MPI_Init no handle can be converted, and the library says so. */
    return fei_go_lsc_create_mpi(fei_go_mpi_is_running() ? MPI_Comm_f2c((MPI_Fint)comm) : MPI_COMM_NULL, out);
}
