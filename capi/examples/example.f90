! An integral, a triangulation and a sampled surface from Fortran.
!
!   gfortran $(pkg-config --variable=includedir sondage)/sondage.f90 example.f90 $(pkg-config --libs sondage)
module integrands
    use, intrinsic :: iso_c_binding
    implicit none
contains
    integer(c_int) function scaled_root(count, x, values, context) bind(c)
        integer(c_size_t), value :: count
        real(c_double), intent(in) :: x(count)
        real(c_double), intent(inout) :: values(*)
        type(c_ptr), value :: context
        real(c_double), pointer :: factor

        call c_f_pointer(context, factor)
        values(:count) = factor*sqrt(x)
        scaled_root = 0
    end function
end module

program example
    use, intrinsic :: iso_c_binding
    use integrands
    use sondage
    implicit none
    type(c_ptr) :: options, cquad, learner, mesh
    real(c_double), target :: factor = 3
    real(c_double) :: integral(1), error(1), points(2, 8), values(8), known(2, 200), areas(400)
    integer(c_int64_t) :: cells(400)
    integer(c_size_t) :: count
    integer(c_int) :: ending, status
    integer :: round

    call check(sondage_options_new(options))
    call check(sondage_options_set(options, "rel_tol"//c_null_char, 1d-10))
    call check(sondage_cquad_new(options, cquad))
    call check(sondage_cquad_integrate(cquad, 0d0, 1d0, scaled_root, c_loc(factor), integral, error, &
                                       ending=ending))
    if (ending /= SONDAGE_ENDING_CONVERGED .or. abs(integral(1) - 2) > 1d-9) error stop "wrong integral"
    call sondage_cquad_free(cquad)

    status = sondage_learner_sample(2_c_size_t, [0d0, 0d0], [2d0, 1d0], options, learner)
    if (status == SONDAGE_STATUS_OK) error stop "a foreign option was not refused"
    if (index(sondage_message(), "rel_tol") == 0) error stop "the message does not name the option"
    call sondage_options_free(options)

    ! One point is one column.
    call check(sondage_learner_sample(2_c_size_t, [0d0, 0d0], [2d0, 1d0], c_null_ptr, learner))
    do round = 1, 25
        call check(sondage_learner_ask(learner, 8_c_size_t, points, count=count))
        values = sin(points(1, :))*points(2, :)
        call check(sondage_learner_tell(learner, count, points, values))
    end do
    call check(sondage_learner_interpolate(learner, "smooth"//c_null_char, 1_c_size_t, [0.7d0, 0.4d0], values))
    if (abs(values(1) - sin(0.7d0)*0.4d0) > 1d-3) error stop "wrong interpolant"
    call check(sondage_learner_result(learner, "points"//c_null_char, size(known, kind=c_size_t), known))
    call sondage_learner_free(learner)

    call check(sondage_delaunay_new(2_c_size_t, 200_c_size_t, known, c_null_ptr, mesh))
    call check(sondage_delaunay_cells(mesh, size(cells, kind=c_size_t), cells, count))
    call check(sondage_delaunay_describe(mesh, count, cells, volumes=areas))
    if (abs(sum(areas(:count)) - 2) > 1d-12) error stop "wrong area"
    call sondage_delaunay_free(mesh)
    print '(a)', "all answers are right"

contains

    subroutine check(status)
        integer(c_int), intent(in) :: status

        if (status /= SONDAGE_STATUS_OK) error stop sondage_message()
    end subroutine
end program
