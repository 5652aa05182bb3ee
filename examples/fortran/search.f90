! An optimiser's loop on the problem ZDT1: mutate a member of the archive, and offer the child.
!
!     gfortran "$(pkg-config --variable=includedir pareto-archive)/pareto_archive.f90" search.f90 \
!         $(pkg-config --libs pareto-archive)

program search
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use pareto_archive
    implicit none

    integer, parameter :: n_variables = 10, capacity = 50, n_evaluations = 10000
    integer(int64), parameter :: vacant = -1
    type(pareto_rule_type) :: rule
    type(pareto_archive_type) :: archive
    ! A column for each member's design, and one for the offer. `owners` has their ids.
    real(dp) :: designs(n_variables, capacity + 1), x(n_variables), random(3)
    integer(int64) :: owners(capacity + 1) = vacant
    integer :: step, column, i

    call rule%new("adaptive-grid")
    call rule%set("capacity", capacity)
    call archive%new(rule, n_objectives=2)
    call rule%free()

    call random_init(repeatable=.true., image_distinct=.false.)
    call random_number(x)
    do step = 1, n_evaluations
        column = findloc(owners, vacant, 1)
        designs(:, column) = x
        owners(column) = archive%offered()
        call archive%add(objectives(x))

        ! This names the offer if it was not kept, and any members that it displaced.
        associate (released => archive%released())
            do i = 1, size(released)
                where (owners == released(i)) owners = vacant
            end do
        end associate

        call random_number(random)
        associate (ids => archive%ids())
            x = designs(:, findloc(owners, ids(1 + int(random(1) * size(ids))), 1))
        end associate
        i = 1 + int(random(2) * n_variables)
        x(i) = min(max(x(i) + random(3) - 0.5_dp, 0.0_dp), 1.0_dp)
    end do

    print "(i0, a, f5.3)", archive%size(), " solutions with a hypervolume of ", &
        archive%hypervolume([1.0_dp, 1.0_dp])
    associate (points => archive%points())
        print "(a, 2f6.3)", "the knee is at", points(:, pareto_knee(points))
    end associate
    call archive%free()

contains

    pure function objectives(x) result(f)
        real(dp), intent(in) :: x(:)
        real(dp) :: f(2), g
        g = 1 + 9 * sum(x(2:)) / (size(x) - 1)
        f = [x(1), g * (1 - sqrt(x(1) / g))]
    end function

end program
