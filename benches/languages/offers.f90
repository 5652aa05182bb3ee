! `benches/rust/src/bin/offers.rs` in Fortran, which has no payloads.

program offers
    use, intrinsic :: iso_fortran_env, only: dp => real64, int64
    use pareto_archive
    implicit none

    integer, parameter :: repeats = 3
    character(4096) :: arguments(4)
    type(pareto_rule_type) :: rule
    type(pareto_archive_type) :: archive
    real(dp), allocatable :: points(:, :)
    real(dp) :: start, finish, least = huge(least)
    integer(int64) :: total
    integer :: i, column, width, capacity, file, n_bytes, outcome

    do i = 1, size(arguments)
        call get_command_argument(i, arguments(i))
    end do
    read (arguments(2), *) width
    read (arguments(4), *) capacity
    open (newunit=file, file=arguments(1), access="stream", action="read")
    inquire (file, size=n_bytes)
    allocate (points(width, n_bytes / 8 / width))
    read (file) points
    call rule%new(arguments(3))
    if (capacity > 0) call rule%set("capacity", capacity)

    do i = 1, repeats
        call archive%new(rule, width)
        call cpu_time(start)
        do column = 1, size(points, 2)
            call archive%add(points(:, column), outcome)
        end do
        call cpu_time(finish)
        least = min(least, finish - start)
        total = sum(archive%ids())
        call archive%free()
    end do
    print *, least / size(points, 2), total
end program
