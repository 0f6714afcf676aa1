! The C ABI of sondage for Fortran. sondage.h documents each function.
!
! Handles are type(c_ptr), and c_null_ptr stands for no options. Text ends in c_null_char. A row of the header's arrays
! is a column here, as in points(inputs, count), and indices start at 0. Arguments that may be NULL are optional.
module sondage
    use, intrinsic :: iso_c_binding
    implicit none

    integer(c_int64_t), parameter :: SONDAGE_NO_CELL = -1

    enum, bind(c)
        enumerator :: SONDAGE_STATUS_OK = 0
        enumerator :: SONDAGE_STATUS_INVALID = 1
        enumerator :: SONDAGE_STATUS_DUPLICATE = 2
        enumerator :: SONDAGE_STATUS_TOO_SMALL = 3
        enumerator :: SONDAGE_STATUS_BUDGET = 4
        enumerator :: SONDAGE_STATUS_INTERNAL = 5
        enumerator :: SONDAGE_STATUS_CANCELLED = 6
    end enum

    enum, bind(c)
        enumerator :: SONDAGE_ENDING_NONE = 0
        enumerator :: SONDAGE_ENDING_WAITING = 1
        enumerator :: SONDAGE_ENDING_CONVERGED = 2
        enumerator :: SONDAGE_ENDING_COMPLETE = 3
        enumerator :: SONDAGE_ENDING_EXHAUSTED = 4
        enumerator :: SONDAGE_ENDING_ROUNDOFF = 5
        enumerator :: SONDAGE_ENDING_DIVERGENT = 6
        enumerator :: SONDAGE_ENDING_FAILED = 7
        enumerator :: SONDAGE_ENDING_BUDGET = 8
    end enum

    abstract interface
        integer(c_int) function sondage_integrand(count, x, values, context) bind(c)
            import
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: x(count)
            real(c_double), intent(inout) :: values(*)
            type(c_ptr), value :: context
        end function
    end interface

    interface
        type(c_ptr) function sondage_last_error() bind(c)
            import
        end function

        type(c_ptr) function sondage_version() bind(c)
            import
        end function

        integer(c_int) function sondage_cquad_new(options, handle) bind(c)
            import
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_cquad_integrate(cquad, from, to, integrand, context, integral, error, &
                evaluations, ending) bind(c)
            import
            type(c_ptr), value :: cquad
            real(c_double), value :: from, to
            procedure(sondage_integrand) :: integrand
            type(c_ptr), value :: context
            real(c_double), intent(out) :: integral(*), error(*)
            integer(c_size_t), intent(out), optional :: evaluations
            integer(c_int), intent(out) :: ending
        end function

        subroutine sondage_cquad_free(cquad) bind(c)
            import
            type(c_ptr), value :: cquad
        end subroutine

        integer(c_int) function sondage_delaunay_new(dimension, count, points, options, handle) bind(c)
            import
            integer(c_size_t), value :: dimension, count
            real(c_double), intent(in), optional :: points(*)
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_delaunay_insert(mesh, point, hint, vertex) bind(c)
            import
            type(c_ptr), value :: mesh
            real(c_double), intent(in) :: point(*)
            integer(c_int64_t), value :: hint
            integer(c_int64_t), intent(out), optional :: vertex
        end function

        integer(c_int) function sondage_delaunay_cells(mesh, capacity, cells, count) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_size_t), value :: capacity
            integer(c_int64_t), intent(out), optional :: cells(*)
            integer(c_size_t), intent(out), optional :: count
        end function

        integer(c_int) function sondage_delaunay_removed(mesh, capacity, cells, count) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_size_t), value :: capacity
            integer(c_int64_t), intent(out), optional :: cells(*)
            integer(c_size_t), intent(out), optional :: count
        end function

        integer(c_int) function sondage_delaunay_created(mesh, capacity, cells, count) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_size_t), value :: capacity
            integer(c_int64_t), intent(out), optional :: cells(*)
            integer(c_size_t), intent(out), optional :: count
        end function

        integer(c_int) function sondage_delaunay_describe(mesh, count, cells, vertices, neighbors, volumes) bind(c)
            import
            type(c_ptr), value :: mesh
            integer(c_size_t), value :: count
            integer(c_int64_t), intent(in) :: cells(*)
            integer(c_int64_t), intent(out), optional :: vertices(*), neighbors(*)
            real(c_double), intent(out), optional :: volumes(*)
        end function

        integer(c_int) function sondage_delaunay_locate(mesh, point, hint, cell) bind(c)
            import
            type(c_ptr), value :: mesh
            real(c_double), intent(in) :: point(*)
            integer(c_int64_t), value :: hint
            integer(c_int64_t), intent(out) :: cell
        end function

        integer(c_int) function sondage_delaunay_validate(mesh) bind(c)
            import
            type(c_ptr), value :: mesh
        end function

        subroutine sondage_delaunay_free(mesh) bind(c)
            import
            type(c_ptr), value :: mesh
        end subroutine

        subroutine sondage_learner_free(learner) bind(c)
            import
            type(c_ptr), value :: learner
        end subroutine

        integer(c_int) function sondage_learner_sample(inputs, low, high, options, handle) bind(c)
            import
            integer(c_size_t), value :: inputs
            real(c_double), intent(in) :: low(*), high(*)
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_learner_integrate(from, to, options, handle) bind(c)
            import
            real(c_double), value :: from, to
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_learner_average(options, handle) bind(c)
            import
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_learner_average_1d(low, high, options, handle) bind(c)
            import
            real(c_double), value :: low, high
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_learner_sweep(count, options, handle) bind(c)
            import
            integer(c_size_t), value :: count
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_learner_center(inputs, start, options, handle) bind(c)
            import
            integer(c_size_t), value :: inputs
            real(c_double), intent(in) :: start(*)
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_learner_balance(count, children, options, handle) bind(c)
            import
            integer(c_size_t), value :: count
            type(c_ptr), intent(in) :: children(*)
            type(c_ptr), value :: options
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_learner_child(learner, index, handle) bind(c)
            import
            type(c_ptr), value :: learner
            integer(c_size_t), value :: index
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_learner_ask(learner, wanted, points, improvements, count, ending) bind(c)
            import
            type(c_ptr), value :: learner
            integer(c_size_t), value :: wanted
            real(c_double), intent(out) :: points(*)
            real(c_double), intent(out), optional :: improvements(*)
            integer(c_size_t), intent(out) :: count
            integer(c_int), intent(out), optional :: ending
        end function

        integer(c_int) function sondage_learner_tell(learner, count, points, values) bind(c)
            import
            type(c_ptr), value :: learner
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: points(*), values(*)
        end function

        integer(c_int) function sondage_learner_tell_pending(learner, count, points) bind(c)
            import
            type(c_ptr), value :: learner
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: points(*)
        end function

        integer(c_int) function sondage_learner_cancel(learner, count, points) bind(c)
            import
            type(c_ptr), value :: learner
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: points(*)
        end function

        integer(c_int) function sondage_learner_remove_unfinished(learner) bind(c)
            import
            type(c_ptr), value :: learner
        end function

        integer(c_int) function sondage_learner_size(learner, inputs, outputs, known, pending) bind(c)
            import
            type(c_ptr), value :: learner
            integer(c_size_t), intent(out), optional :: inputs, outputs, known, pending
        end function

        integer(c_int) function sondage_learner_result(learner, name, capacity, numbers, count) bind(c)
            import
            type(c_ptr), value :: learner
            character(kind=c_char), intent(in) :: name(*)
            integer(c_size_t), value :: capacity
            real(c_double), intent(out), optional :: numbers(*)
            integer(c_size_t), intent(out), optional :: count
        end function

        integer(c_int) function sondage_learner_interpolate(learner, method, count, points, values) bind(c)
            import
            type(c_ptr), value :: learner
            character(kind=c_char), intent(in) :: method(*)
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: points(*)
            real(c_double), intent(out) :: values(*)
        end function

        integer(c_int) function sondage_lp_ball_new(dimension, p, seed, handle) bind(c)
            import
            integer(c_size_t), value :: dimension
            real(c_double), value :: p
            integer(c_int64_t), value :: seed
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_lp_ball_sample(ball, count, points) bind(c)
            import
            type(c_ptr), value :: ball
            integer(c_size_t), value :: count
            real(c_double), intent(out) :: points(*)
        end function

        integer(c_int) function sondage_lp_ball_ln_volume(ball, radius, ln_volume) bind(c)
            import
            type(c_ptr), value :: ball
            real(c_double), value :: radius
            real(c_double), intent(out) :: ln_volume
        end function

        subroutine sondage_lp_ball_free(ball) bind(c)
            import
            type(c_ptr), value :: ball
        end subroutine

        integer(c_int) function sondage_shape_new(dimension, covariance, options, radius, handle) bind(c)
            import
            integer(c_size_t), value :: dimension
            real(c_double), intent(in) :: covariance(*)
            type(c_ptr), value :: options
            real(c_double), intent(out), optional :: radius
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_shape_update(shape, decay, count, vectors) bind(c)
            import
            type(c_ptr), value :: shape
            real(c_double), value :: decay
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: vectors(*)
        end function

        integer(c_int) function sondage_shape_map(shape, center, radius, count, points) bind(c)
            import
            type(c_ptr), value :: shape
            real(c_double), intent(in) :: center(*)
            real(c_double), value :: radius
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: points(*)
        end function

        integer(c_int) function sondage_shape_whiten(shape, count, vectors) bind(c)
            import
            type(c_ptr), value :: shape
            integer(c_size_t), value :: count
            real(c_double), intent(inout) :: vectors(*)
        end function

        integer(c_int) function sondage_shape_root(shape, root) bind(c)
            import
            type(c_ptr), value :: shape
            real(c_double), intent(out) :: root(*)
        end function

        subroutine sondage_shape_free(shape) bind(c)
            import
            type(c_ptr), value :: shape
        end subroutine

        integer(c_int) function sondage_options_new(handle) bind(c)
            import
            type(c_ptr), intent(out) :: handle
        end function

        integer(c_int) function sondage_options_set(options, name, value) bind(c)
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: name(*)
            real(c_double), value :: value
        end function

        integer(c_int) function sondage_options_set_array(options, name, count, values) bind(c)
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: name(*)
            integer(c_size_t), value :: count
            real(c_double), intent(in) :: values(*)
        end function

        integer(c_int) function sondage_options_set_text(options, name, value) bind(c)
            import
            type(c_ptr), value :: options
            character(kind=c_char), intent(in) :: name(*), value(*)
        end function

        subroutine sondage_options_free(options) bind(c)
            import
            type(c_ptr), value :: options
        end subroutine
    end interface

contains

    ! sondage_last_error() as a Fortran string.
    function sondage_message() result(message)
        character(:), allocatable :: message
        character(kind=c_char), pointer :: letters(:)
        interface
            integer(c_size_t) function strlen(text) bind(c)
                import
                type(c_ptr), value :: text
            end function
        end interface

        call c_f_pointer(sondage_last_error(), letters, [strlen(sondage_last_error())])
        allocate (character(size(letters)) :: message)
        message = transfer(letters, message)
    end function
end module
