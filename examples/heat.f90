! Heat in a rod: -u'' = 2 on (0, 1) with u(0) = 0 and u(1) = 3. Linear elements give the exact
! u = x (4 - x) at the nodes.
program heat
    use fei_go
    implicit none

    integer(c_int), parameter :: elements = 1000, nodes = elements + 1
    real(c_double), parameter :: h = 1d0/elements
    real(c_double), parameter :: conductance(2, 2) = reshape([1, -1, -1, 1], [2, 2])/h
    type(c_ptr) :: lsc
    integer(c_int) :: i, first, status, iterations
    real(c_double) :: u(0:elements), error

    call must(fei_go_lsc_create(lsc))
    call must(fei_go_lsc_parameter(lsc, "solver direct"))
    call must(fei_go_lsc_set_size(lsc, nodes, first))
    do i = 0, elements - 1
        call must(fei_go_lsc_sum_element(lsc, 2, [i, i + 1], conductance, [h, h]))
    end do
    call must(fei_go_lsc_enforce_essential_bc(lsc, [0, elements], [1d0, 1d0], [0d0, 3d0], 2))

    call must(fei_go_lsc_launch_solver(lsc, status, iterations))
    call must(status)
    call must(fei_go_lsc_get_solution(lsc, u, nodes))
    call must(fei_go_lsc_destroy(lsc))

    error = maxval(abs(u - [(i*h*(4 - i*h), i=0, elements)]))
    print '(a, f8.6, a, es7.1)', "u(1/2) = ", u(elements/2), "; largest error ", error
    if (.not. error < 1d-9) error stop "the answer is wrong"

contains

    subroutine must(code)
        integer(c_int), intent(in) :: code
        if (code /= 0) error stop fei_go_error_text()
    end subroutine

end program
