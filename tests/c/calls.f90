! What the Fortran module adds to the C functions: arrays with shapes, text, and errors.

program calls
    use, intrinsic :: iso_c_binding, only: dp => c_double, c_int64_t, c_size_t
    use pareto_archive
    implicit none

    ! The last point is dominated by the second.
    real(dp), parameter :: points(2, 4) = reshape([1, 4, 2, 2, 4, 1, 3, 3], [2, 4])
    real(dp), parameter :: reference(2) = 5

    call test_an_archive()
    call test_a_loaded_archive()
    call test_the_functions()
    call test_refusals()
    print "(a)", pareto_version()

contains

    subroutine expect(holds, what)
        logical, intent(in) :: holds
        character(*), intent(in) :: what
        if (.not. holds) error stop what
    end subroutine

    subroutine expect_same(found, expected, what)
        real(dp), intent(in) :: found(:)
        integer, intent(in) :: expected(:)
        character(*), intent(in) :: what
        call expect(size(found) == size(expected), what)
        call expect(all(abs(found - expected) < 1e-12_dp), what)
    end subroutine

    subroutine expect_refused(error, status, words)
        type(pareto_error), intent(in) :: error
        integer, intent(in) :: status
        character(*), intent(in) :: words
        call expect(error%status == status, words)
        call expect(index(error%message, words) > 0, error%message)
    end subroutine

    subroutine test_an_archive()
        type(pareto_rule_type) :: rule
        type(pareto_archive_type) :: archive, other
        real(dp) :: results(4, 3)
        integer :: outcomes(4)
        call rule%new("unbounded   ")
        call archive%new(rule, 2, pareto_options(keep_duplicates=.true.))
        call rule%free()
        ! Neither a section of rows nor a single row is contiguous.
        results(:, 1:2) = transpose(points)
        call archive%extend(transpose(results(:, 1:2)), outcomes, [0.0_dp, 0.0_dp, 1.0_dp, 0.0_dp])
        call expect(pareto_outcome_name(outcomes(3)) == "INFEASIBLE", "outcomes")
        call expect_same(real(archive%released(), dp), [2, 3], "released")
        call archive%add(results(2, 1:2))
        call expect_same(real(archive%duplicates(1_c_int64_t), dp), [4], "duplicates")
        other = archive%copy()
        call archive%remove(0_c_int64_t)
        call archive%merge(other)
        call expect_same(real(archive%held(), dp), [1, 4, 5, 6, 7], "held")
        call expect(all(shape(archive%points()) == 2), "the shape of the points")
        call expect_same(reshape(archive%points(), [4]), [2, 2, 1, 4], "points")
        call expect_same([archive%hypervolume(reference), archive%violation()], [10, 0], "volume")
        call expect(archive%covers(points(:, 4)), "covers")
        call expect(archive%offered() == 8, "offered")
        call expect(size(archive%error_bound()) == 0, "error_bound")
        call other%clear()
        call expect(all(shape(other%points()) == [2, 0]), "clear")
        call other%free()
        call other%free()
        call archive%free()
    end subroutine

    subroutine test_a_loaded_archive()
        type(pareto_archive_type) :: archive
        type(pareto_rule_type) :: rule
        call archive%load("described.archive")
        call archive%set_threads(1)
        call expect(all(archive%maximized() .eqv. [.false., .true.]), "maximized")
        call expect(archive%objective_name(2) // "." == "yield.", "objective_name")
        call expect_same([archive%hypervolume()], [24], "the rule's own reference")
        rule = archive%rule()
        call expect(rule%get_word("name") == "hypervolume", "the rule's name")
        call expect(len(rule%get_word("scale")) == 0, "a word that the rule lacks")
        call expect(rule%get_count("capacity") == 7, "capacity")
        call expect_same(rule%get_numbers("reference"), [9, -1], "reference")
        call rule%free()
        call archive%free()
    end subroutine

    subroutine test_the_functions()
        type(pareto_options) :: maximizing
        real(dp) :: distance, distances(3)
        maximizing%maximize = [.true., .true.]
        call expect(all(pareto_is_nondominated(points, maximizing) .eqv. &
            [.true., .false., .true., .true.]), "is_nondominated")
        call expect(all(pareto_ranks(points) == [0, 0, 0, 1]), "ranks")
        call expect(all(pareto_ranks(points, real([1, 0, 0, 0], dp)) == [2, 0, 0, 1]), "violations")
        distances = pareto_crowding_distances(points(:, :3))
        call expect_same(min(distances, 9.0_dp), [9, 2, 9], "crowding")
        call expect(pareto_knee(points) == 2, "knee")
        call expect_same([pareto_hypervolume(points, reference)], [11], "hypervolume")
        call expect_same([pareto_hypervolume(points(:, :0), reference)], [0], "no points")
        call expect_same(pareto_hypervolume_contributions(points(:, :3), reference), [1, 4, 1], &
            "contributions")
        call expect_same(real(pareto_select(points, 1, reference), dp), [2], "select")
        call expect(c_pareto_igd(points, 1_c_size_t, 2_c_size_t, [4.0_dp, 0.0_dp], 1_c_size_t, &
            value=distance) == PARETO_STATUS_OK, "a C function")
        call expect_same([distance], [5], "igd")
    end subroutine

    subroutine test_refusals()
        type(pareto_rule_type) :: rule
        type(pareto_archive_type) :: archive
        type(pareto_error) :: error
        type(pareto_options) :: options
        integer :: outcomes(3)
        call rule%new("grid", error)
        call expect_refused(error, PARETO_STATUS_BAD_SETTING, "adaptive-grid")
        call archive%load("absent", error)
        call expect_refused(error, PARETO_STATUS_IO, "absent: ")
        call expect(size(archive%points(error)) == 0, "the points of no archive")
        call expect_refused(error, PARETO_STATUS_BAD_POINTER, "archive is NULL")
        call rule%new("unbounded", error)
        call expect(error%status == PARETO_STATUS_OK, "an error is cleared")
        options%maximize = [.true.]
        call archive%new(rule, 2, options, error)
        call expect_refused(error, PARETO_STATUS_BAD_LENGTH, "maximize has length 1")
        call archive%new(rule, 2)
        call archive%add(points(1, :), error=error)
        call expect_refused(error, PARETO_STATUS_BAD_LENGTH, "the point has length 4")
        call archive%extend(points, outcomes, error=error)
        call expect_refused(error, PARETO_STATUS_BAD_LENGTH, "outcomes has length 3")
        call archive%extend(points, violations=reference, error=error)
        call expect_refused(error, PARETO_STATUS_BAD_LENGTH, "violations has length 2")
        call expect_same([pareto_hypervolume(transpose(points), reference, error=error)], [0], "0")
        call expect_refused(error, PARETO_STATUS_BAD_LENGTH, "reference has length 2")
        call expect(size(pareto_select(points, -1, error=error)) == 0, "no selection")
        call expect_refused(error, PARETO_STATUS_BAD_SETTING, "k is negative")
        call expect(archive%offered() == 0, "nothing has changed")
        call rule%free()
        call archive%free()
    end subroutine

end program
