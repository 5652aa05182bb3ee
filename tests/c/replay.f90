! `replay.c` for the Fortran module. Each word of the traces is on a line of its own.

module traces
    use, intrinsic :: iso_c_binding
    use pareto_archive
    implicit none

contains

    function next_word()
        character(80) :: next_word
        integer :: status
        read (*, "(a)", iostat=status) next_word
        if (status /= 0) next_word = ""
    end function

    integer(c_int64_t) function next_count()
        read (*, *) next_count
    end function

    real(c_double) function next_number()
        read (*, *) next_number
    end function

    function next_numbers() result(values)
        real(c_double), allocatable :: values(:)
        integer(c_int64_t) :: n
        n = next_count()
        allocate (values(n))
        if (n > 0) read (*, *) values
    end function

    subroutine expect_next(found, what)
        real(c_double), intent(in) :: found(:)
        character(*), intent(in) :: what
        associate (expected => next_numbers())
            if (size(found) /= size(expected)) error stop what
            if (any(found < expected .or. found > expected)) error stop what
        end associate
    end subroutine

    real(c_double) function distinct_values(points, n_points, width, context) bind(c)
        integer(c_size_t), value :: n_points, width
        real(c_double), intent(in) :: points(width, n_points)
        type(c_ptr), value :: context
        integer(c_size_t) :: i, j
        if (c_associated(context)) error stop "the context"
        distinct_values = count([((findloc(points(i, :), points(i, j), 1) == j, i = 1, width), &
            j = 1, n_points)])
    end function

    subroutine read_archive(archive)
        type(pareto_archive_type), intent(out) :: archive
        type(pareto_rule_type) :: rule
        type(pareto_options) :: options
        character(80) :: kind, name
        call rule%new(next_word())
        do
            kind = next_word()
            if (kind == "options") exit
            name = next_word()
            if (name == "quality") then
                if (next_word() /= "distinct-values") error stop "the quality"
                if (c_pareto_rule_set_quality(rule%handle, c_funloc(distinct_values), c_null_ptr) &
                    /= PARETO_STATUS_OK) error stop "setting the quality"
            else if (kind == "count") then
                call rule%set(name, int(next_count()))
            else if (kind == "number") then
                call rule%set(name, next_number())
            else if (kind == "numbers") then
                call rule%set(name, next_numbers())
            else
                call rule%set(name, next_word())
            end if
        end do
        associate (flags => next_numbers())
            options%maximize = flags > 0
        end associate
        options%seed = next_count()
        options%keep_duplicates = next_count() > 0
        options%skip_invalid = .true.
        call archive%new(rule, size(options%maximize), options)
        call rule%free()
    end subroutine

    subroutine replay_one(path)
        character(*), intent(in) :: path
        type(pareto_archive_type) :: archive
        integer :: outcome
        call read_archive(archive)
        do
            select case (next_word())
            case ("offer")
                associate (point => next_numbers())
                    call archive%add(point, outcome, next_number())
                end associate
                if (outcome /= next_count()) error stop "the outcome"
                call expect_next(real(archive%evicted(), c_double), "evicted")
            case ("remove")
                call archive%remove(next_count())
            case ("reload")
                call archive%save(path)
                call archive%free()
                call archive%load(path)
            case ("members")
                call expect_next(real(archive%ids(), c_double), "members")
            case ("epsilon")
                call expect_next(archive%epsilon(), "epsilon")
            case ("reference")
                call expect_next(archive%reference(), "reference")
            case ("progress")
                if (archive%progress() /= next_count()) error stop "progress"
            case ("end")
                exit
            case default
                error stop "an unknown step"
            end select
        end do
        call archive%free()
    end subroutine

end module

program replay
    use traces
    implicit none
    character(80) :: trace, path
    call get_command_argument(1, path)
    do
        trace = next_word()
        if (trace == "") exit
        print "(a)", trim(trace)
        call replay_one(path)
    end do
end program
