! A gfortran program, whose runtime takes SIGSEGV and SIGFPE. It is built to trap, and the library must
! neither spring a trap nor leave a flag raised. Every sum here is exact.
program fortran_host
    use, intrinsic :: ieee_exceptions
    use fei_go
    implicit none

    interface
        subroutine solve_and_check_every_way() bind(c)
        end subroutine
    end interface

    integer(c_int), parameter :: n = 50000
    real(c_double), parameter :: spring(2, 2) = reshape([3, -3, -3, 3], [2, 2])
    type(c_ptr) :: lsc
    integer(c_int) :: i, first, status, iterations
    real(c_double), save :: x(0:n - 1)
    logical :: raised(size(ieee_all))

    call ieee_set_flag(ieee_all, .false.)
    call must(fei_go_lsc_create(lsc))
    call must(fei_go_lsc_parameter(lsc, "solver direct"))
    call must(fei_go_lsc_set_size(lsc, n, first))
    do i = 1, n - 1
        call must(fei_go_lsc_sum_element(lsc, 2, [i - 1, i], spring, [-1d0, 1d0]))
    end do

    ! With no support, the solver meets a pivot of 0.
    call must(fei_go_lsc_launch_solver(lsc, status, iterations))
    if (status /= FEI_GO_STATUS_SINGULAR) error stop "a free chain is singular"
    call must(fei_go_lsc_enforce_essential_bc(lsc, [0], [1d0], [0d0], 1))
    call must(fei_go_lsc_launch_solver(lsc, status, iterations))
    call must(status)
    call must(fei_go_lsc_get_solution(lsc, x, n))
    call must(fei_go_lsc_destroy(lsc))

    call ieee_get_flag(ieee_all, raised)
    if (any(raised)) error stop "a flag was left raised"
    if (.not. all([(abs(3*x(i) - i) <= 1d-6*i, i=0, n - 1)])) error stop "the answer is wrong"
    call solve_and_check_every_way()

contains

    subroutine must(code)
        integer(c_int), intent(in) :: code
        if (code /= 0) error stop fei_go_error_text()
    end subroutine

end program
