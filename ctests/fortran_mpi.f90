! The Fortran module on a Fortran communicator: a chain of springs with two equations on each rank,
! optional arguments, and strings in both directions.
program fortran_mpi
    use mpi
    use fei_go
    implicit none

    type(c_ptr) :: lsc
    integer :: ierror, ranks
    integer(c_int) :: i, first, last, status, iterations
    real(c_double) :: x(2), equations

    call check(fei_go_lsc_create_mpi(MPI_COMM_WORLD, lsc) == FEI_GO_ERR_STATE)
    call MPI_Init(ierror)
    call MPI_Comm_size(MPI_COMM_WORLD, ranks, ierror)
    last = 2*ranks - 1

    call check(fei_go_lsc_create_mpi(MPI_COMM_WORLD, lsc) == 0)
    call check(fei_go_lsc_parameter(lsc, "tolerance fine   ") == FEI_GO_ERR_PARAMETER)
    call check(index(fei_go_error_text(), "fine") > 0)
    call check(fei_go_lsc_set_size(lsc, 2, first) == 0)
    do i = first, min(first + 1, last - 1)
        call check(fei_go_lsc_sum_element(lsc, 2, [i, i + 1], [4d0, -4d0, -4d0, 4d0]) == 0)
    end do
    if (first == 0) call check(fei_go_lsc_sum_element(lsc, 1, [last], load=[2d0]) == 0)
    call check(fei_go_lsc_enforce_essential_bc(lsc, [0], [1d0], [1d0], 1) == 0)

    call check(fei_go_lsc_launch_solver(lsc, status, iterations) == 0)
    call check(status == FEI_GO_STATUS_SOLVED)
    call check(fei_go_lsc_get_solution(lsc, x, 2) == 0)
    call check(all(abs(x - (1 + [first, first + 1]/2d0)) < 1d-12))
    call check(fei_go_lsc_get_property(lsc, "equations"//c_null_char, equations) == 0)
    call check(nint(equations) == last + 1)
    call check(fei_go_lsc_destroy(lsc) == 0)
    call MPI_Finalize(ierror)

contains

    subroutine check(condition)
        logical, intent(in) :: condition
        if (.not. condition) error stop "a check failed; the last error is: "//fei_go_error_text()
    end subroutine

end program
