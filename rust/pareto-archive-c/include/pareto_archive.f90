! pareto-archive for Fortran 2018. MIT licence. Compile this file with your program.
!
! Points. A table is an array `points(n_objectives, n_points)`, with a point in each column.
! Columns count from 1. Ids and ranks count from 0, as do the rows and objectives in a message.
!
! Errors. Pass `error=` to be told of a failure. Without it, a failure ends the program.
!
! Ownership. Release each rule and archive once, with `free`. Assigning one only makes another name
! for it; `copy` makes another archive.
!
! pareto_archive.h lists the rules, and documents each function. All of its functions are here too,
! with `c_` before their names. To pass NULL to one, leave the argument out.

module pareto_archive
    use, intrinsic :: iso_c_binding, only: c_bool, c_char, c_double, c_f_pointer, c_funptr, &
        c_int, c_int8_t, c_int32_t, c_int64_t, c_loc, c_null_char, c_null_ptr, c_ptr, c_size_t
    implicit none
    private

    public :: pareto_last_error, pareto_version, pareto_outcome_name
    public :: pareto_is_nondominated, pareto_ranks, pareto_crowding_distances, pareto_knee
    public :: pareto_hypervolume, pareto_hypervolume_contributions, pareto_select

    ! `status` is one of the PARETO_STATUS_ values. Unless it is 0, `message` says why.
    type, public :: pareto_error
        integer :: status = 0
        character(:), allocatable :: message
    end type

    ! The fields of ParetoOptions. Unless `maximize` is given, every objective is minimised.
    type, public :: pareto_options
        logical, allocatable :: maximize(:)
        integer(c_int64_t) :: seed = 0
        integer :: threads = 0
        logical :: skip_invalid = .false.
        logical :: keep_duplicates = .false.
    end type

    ! The name and the settings of a rule. `set` takes an integer, a real, an array or a word.
    type, public :: pareto_rule_type
        type(c_ptr) :: handle = c_null_ptr
    contains
        procedure :: new => rule_new, free => rule_free
        procedure :: get_count => rule_get_count, get_numbers => rule_get_numbers
        procedure :: get_word => rule_get_word
        procedure, private :: set_count, set_number, set_numbers, set_word
        generic :: set => set_count, set_number, set_numbers, set_word
    end type

    ! Points of which none dominates or equals another. Keep your own data by their ids.
    type, public :: pareto_archive_type
        type(c_ptr) :: handle = c_null_ptr
    contains
        procedure :: new, load, save, copy, free, set_threads
        procedure :: add, extend, merge => merge_other, remove, clear
        procedure :: size => n_members, n_objectives, offered, violation, progress
        procedure :: points, ids, held, released, evicted, duplicates
        procedure :: covers, hypervolume, reference, epsilon => present_epsilon, error_bound
        procedure :: rule, maximized, objective_name
    end type

    ! `make c-header` writes what follows from pareto_archive.h.

    integer, parameter, public :: PARETO_VERSION_MAJOR = 0
    integer, parameter, public :: PARETO_VERSION_MINOR = 1
    integer, parameter, public :: PARETO_VERSION_PATCH = 0
    integer, parameter, public :: PARETO_STATUS_OK = 0
    integer, parameter, public :: PARETO_STATUS_BAD_POINTER = 1
    integer, parameter, public :: PARETO_STATUS_BAD_LENGTH = 2
    integer, parameter, public :: PARETO_STATUS_BAD_VALUE = 3
    integer, parameter, public :: PARETO_STATUS_BAD_SETTING = 4
    integer, parameter, public :: PARETO_STATUS_LIMIT = 5
    integer, parameter, public :: PARETO_STATUS_UNKNOWN_ID = 6
    integer, parameter, public :: PARETO_STATUS_BAD_FILE = 7
    integer, parameter, public :: PARETO_STATUS_IO = 8
    integer, parameter, public :: PARETO_STATUS_INTERNAL = 9
    integer, parameter, public :: PARETO_STATUS_STOPPED = 10
    integer, parameter, public :: PARETO_OUTCOME_INVALID = -5
    integer, parameter, public :: PARETO_OUTCOME_INFEASIBLE = -4
    integer, parameter, public :: PARETO_OUTCOME_STEADY_STATE = -3
    integer, parameter, public :: PARETO_OUTCOME_COVERED = -2
    integer, parameter, public :: PARETO_OUTCOME_DUPLICATE = -1
    integer, parameter, public :: PARETO_OUTCOME_DOMINATED = 0
    integer, parameter, public :: PARETO_OUTCOME_FILL = 1
    integer, parameter, public :: PARETO_OUTCOME_DOMINATES = 2
    integer, parameter, public :: PARETO_OUTCOME_EXTENDS = 3
    integer, parameter, public :: PARETO_OUTCOME_REDUCE_CROWDING = 4
    integer, parameter, public :: PARETO_OUTCOME_SIZE = 5

    type, bind(c), public :: ParetoOptions
        type(c_ptr) :: maximize = c_null_ptr
        integer(c_int64_t) :: seed = 0
        integer(c_size_t) :: threads = 0
        logical(c_bool) :: skip_invalid = .false.
        logical(c_bool) :: keep_duplicates = .false.
    end type

    type, bind(c), public :: ParetoTable
        type(c_ptr) :: points = c_null_ptr
        integer(c_size_t) :: n_points = 0
        integer(c_size_t) :: n_objectives = 0
        type(c_ptr) :: violations = c_null_ptr
        integer(c_size_t) :: n_constraints = 0
        type(c_ptr) :: groups = c_null_ptr
    end type

    public :: c_pareto_last_error, c_pareto_version, c_pareto_outcome_name, c_pareto_options_new, &
        c_pareto_options_set_stop, c_pareto_options_free, c_pareto_rule_new, &
        c_pareto_rule_set_count, c_pareto_rule_set_number, c_pareto_rule_set_numbers, &
        c_pareto_rule_set_word, c_pareto_rule_set_quality, c_pareto_rule_get_count, &
        c_pareto_rule_get_numbers, c_pareto_rule_get_word, c_pareto_rule_free, &
        c_pareto_archive_new, c_pareto_archive_copy, c_pareto_archive_free, &
        c_pareto_archive_set_threads, c_pareto_archive_set_stop, c_pareto_archive_add, &
        c_pareto_archive_extend, c_pareto_archive_remove, c_pareto_archive_clear, &
        c_pareto_archive_merge, c_pareto_archive_save, c_pareto_archive_load, &
        c_pareto_archive_size, c_pareto_archive_n_objectives, c_pareto_archive_rule, &
        c_pareto_archive_maximized, c_pareto_archive_objective_name, c_pareto_archive_offered, &
        c_pareto_archive_violation, c_pareto_archive_points, c_pareto_archive_ids, &
        c_pareto_archive_held, c_pareto_archive_released, c_pareto_archive_evicted, &
        c_pareto_archive_duplicates, c_pareto_archive_covers, c_pareto_archive_hypervolume, &
        c_pareto_archive_reference, c_pareto_archive_epsilon, c_pareto_archive_error_bound, &
        c_pareto_archive_progress, c_pareto_archive_grid, c_pareto_dominates, &
        c_pareto_is_nondominated, c_pareto_table_is_nondominated, c_pareto_ranks, &
        c_pareto_table_ranks, c_pareto_crowding_distances, c_pareto_table_crowding_distances, &
        c_pareto_knee, c_pareto_table_knee, c_pareto_compromise, c_pareto_table_compromise, &
        c_pareto_additive_epsilon, c_pareto_multiplicative_epsilon, c_pareto_igd, &
        c_pareto_igd_plus, c_pareto_gd, c_pareto_gd_plus, c_pareto_spacing, c_pareto_hypervolume, &
        c_pareto_table_hypervolume, c_pareto_estimate_hypervolume, &
        c_pareto_table_estimate_hypervolume, c_pareto_hypervolume_contributions, &
        c_pareto_table_hypervolume_contributions, c_pareto_hypervolume_history, &
        c_pareto_table_hypervolume_history, c_pareto_hypervolume_improvement, &
        c_pareto_expected_improvement, c_pareto_reference_point, c_pareto_table_reference_point, &
        c_pareto_select, c_pareto_table_select, c_pareto_table_select_with

    interface
        function c_pareto_last_error() bind(c,name="pareto_last_error")
            import
            type(c_ptr) :: c_pareto_last_error
        end function
        function c_pareto_version() bind(c,name="pareto_version")
            import
            type(c_ptr) :: c_pareto_version
        end function
        function c_pareto_outcome_name(outcome) bind(c,name="pareto_outcome_name")
            import
            type(c_ptr) :: c_pareto_outcome_name
            integer(c_int), value :: outcome
        end function
        function c_pareto_options_new(options) bind(c,name="pareto_options_new")
            import
            integer(c_int32_t) :: c_pareto_options_new
            type(c_ptr), intent(out) :: options
        end function
        function c_pareto_options_set_stop(options, stop, context) &
            bind(c,name="pareto_options_set_stop")
            import
            integer(c_int32_t) :: c_pareto_options_set_stop
            type(ParetoOptions), intent(inout), optional :: options
            type(c_funptr), value :: stop
            type(c_ptr), value :: context
        end function
        subroutine c_pareto_options_free(options) bind(c,name="pareto_options_free")
            import
            type(ParetoOptions), intent(inout), optional :: options
        end subroutine
        function c_pareto_rule_new(name, rule) bind(c,name="pareto_rule_new")
            import
            integer(c_int32_t) :: c_pareto_rule_new
            character(kind=c_char), intent(in), optional :: name(*)
            type(c_ptr), intent(out) :: rule
        end function
        function c_pareto_rule_set_count(rule, setting, value) &
            bind(c,name="pareto_rule_set_count")
            import
            integer(c_int32_t) :: c_pareto_rule_set_count
            type(c_ptr), value :: rule
            character(kind=c_char), intent(in), optional :: setting(*)
            integer(c_int64_t), value :: value
        end function
        function c_pareto_rule_set_number(rule, setting, value) &
            bind(c,name="pareto_rule_set_number")
            import
            integer(c_int32_t) :: c_pareto_rule_set_number
            type(c_ptr), value :: rule
            character(kind=c_char), intent(in), optional :: setting(*)
            real(c_double), value :: value
        end function
        function c_pareto_rule_set_numbers(rule, setting, values, n_objectives) &
            bind(c,name="pareto_rule_set_numbers")
            import
            integer(c_int32_t) :: c_pareto_rule_set_numbers
            type(c_ptr), value :: rule
            character(kind=c_char), intent(in), optional :: setting(*)
            real(c_double), intent(in), optional :: values(*)
            integer(c_size_t), value :: n_objectives
        end function
        function c_pareto_rule_set_word(rule, setting, value) bind(c,name="pareto_rule_set_word")
            import
            integer(c_int32_t) :: c_pareto_rule_set_word
            type(c_ptr), value :: rule
            character(kind=c_char), intent(in), optional :: setting(*), value(*)
        end function
        function c_pareto_rule_set_quality(rule, quality, context) &
            bind(c,name="pareto_rule_set_quality")
            import
            integer(c_int32_t) :: c_pareto_rule_set_quality
            type(c_ptr), value :: rule, context
            type(c_funptr), value :: quality
        end function
        function c_pareto_rule_get_count(rule, setting, value) &
            bind(c,name="pareto_rule_get_count")
            import
            integer(c_int32_t) :: c_pareto_rule_get_count
            type(c_ptr), value :: rule
            character(kind=c_char), intent(in), optional :: setting(*)
            integer(c_int64_t), intent(inout), optional :: value
        end function
        function c_pareto_rule_get_numbers(rule, setting, values, capacity, count) &
            bind(c,name="pareto_rule_get_numbers")
            import
            integer(c_int32_t) :: c_pareto_rule_get_numbers
            type(c_ptr), value :: rule
            character(kind=c_char), intent(in), optional :: setting(*)
            real(c_double), intent(inout), optional :: values(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_rule_get_word(rule, setting, word, capacity, count) &
            bind(c,name="pareto_rule_get_word")
            import
            integer(c_int32_t) :: c_pareto_rule_get_word
            type(c_ptr), value :: rule
            character(kind=c_char), intent(in), optional :: setting(*)
            character(kind=c_char), intent(inout), optional :: word(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        subroutine c_pareto_rule_free(rule) bind(c,name="pareto_rule_free")
            import
            type(c_ptr), value :: rule
        end subroutine
        function c_pareto_archive_new(rule, n_objectives, options, archive) &
            bind(c,name="pareto_archive_new")
            import
            integer(c_int32_t) :: c_pareto_archive_new
            type(c_ptr), value :: rule
            integer(c_size_t), value :: n_objectives
            type(ParetoOptions), intent(in), optional :: options
            type(c_ptr), intent(out) :: archive
        end function
        function c_pareto_archive_copy(archive, copy) bind(c,name="pareto_archive_copy")
            import
            integer(c_int32_t) :: c_pareto_archive_copy
            type(c_ptr), value :: archive
            type(c_ptr), intent(out) :: copy
        end function
        subroutine c_pareto_archive_free(archive) bind(c,name="pareto_archive_free")
            import
            type(c_ptr), value :: archive
        end subroutine
        function c_pareto_archive_set_threads(archive, threads) &
            bind(c,name="pareto_archive_set_threads")
            import
            integer(c_int32_t) :: c_pareto_archive_set_threads
            type(c_ptr), value :: archive
            integer(c_size_t), value :: threads
        end function
        function c_pareto_archive_set_stop(archive, stop, context) &
            bind(c,name="pareto_archive_set_stop")
            import
            integer(c_int32_t) :: c_pareto_archive_set_stop
            type(c_ptr), value :: archive, context
            type(c_funptr), value :: stop
        end function
        function c_pareto_archive_add(archive, point, n_objectives, violation, outcome) &
            bind(c,name="pareto_archive_add")
            import
            integer(c_int32_t) :: c_pareto_archive_add
            type(c_ptr), value :: archive
            real(c_double), intent(in), optional :: point(*)
            integer(c_size_t), value :: n_objectives
            real(c_double), value :: violation
            integer(c_int8_t), intent(inout), optional :: outcome
        end function
        function c_pareto_archive_extend(archive, points, n_points, n_objectives, violations, &
            outcomes) bind(c,name="pareto_archive_extend")
            import
            integer(c_int32_t) :: c_pareto_archive_extend
            type(c_ptr), value :: archive
            real(c_double), intent(in), optional :: points(*), violations(*)
            integer(c_size_t), value :: n_points, n_objectives
            integer(c_int8_t), intent(inout), optional :: outcomes(*)
        end function
        function c_pareto_archive_remove(archive, id) bind(c,name="pareto_archive_remove")
            import
            integer(c_int32_t) :: c_pareto_archive_remove
            type(c_ptr), value :: archive
            integer(c_int64_t), value :: id
        end function
        function c_pareto_archive_clear(archive) bind(c,name="pareto_archive_clear")
            import
            integer(c_int32_t) :: c_pareto_archive_clear
            type(c_ptr), value :: archive
        end function
        function c_pareto_archive_merge(archive, other) bind(c,name="pareto_archive_merge")
            import
            integer(c_int32_t) :: c_pareto_archive_merge
            type(c_ptr), value :: archive, other
        end function
        function c_pareto_archive_save(archive, path) bind(c,name="pareto_archive_save")
            import
            integer(c_int32_t) :: c_pareto_archive_save
            type(c_ptr), value :: archive
            character(kind=c_char), intent(in), optional :: path(*)
        end function
        function c_pareto_archive_load(path, archive) bind(c,name="pareto_archive_load")
            import
            integer(c_int32_t) :: c_pareto_archive_load
            character(kind=c_char), intent(in), optional :: path(*)
            type(c_ptr), intent(out) :: archive
        end function
        function c_pareto_archive_size(archive, size) bind(c,name="pareto_archive_size")
            import
            integer(c_int32_t) :: c_pareto_archive_size
            type(c_ptr), value :: archive
            integer(c_size_t), intent(inout), optional :: size
        end function
        function c_pareto_archive_n_objectives(archive, n_objectives) &
            bind(c,name="pareto_archive_n_objectives")
            import
            integer(c_int32_t) :: c_pareto_archive_n_objectives
            type(c_ptr), value :: archive
            integer(c_size_t), intent(inout), optional :: n_objectives
        end function
        function c_pareto_archive_rule(archive, rule) bind(c,name="pareto_archive_rule")
            import
            integer(c_int32_t) :: c_pareto_archive_rule
            type(c_ptr), value :: archive
            type(c_ptr), intent(out) :: rule
        end function
        function c_pareto_archive_maximized(archive, n_objectives, flags) &
            bind(c,name="pareto_archive_maximized")
            import
            integer(c_int32_t) :: c_pareto_archive_maximized
            type(c_ptr), value :: archive
            integer(c_size_t), value :: n_objectives
            logical(c_bool), intent(inout), optional :: flags(*)
        end function
        function c_pareto_archive_objective_name(archive, objective, name, capacity, count) &
            bind(c,name="pareto_archive_objective_name")
            import
            integer(c_int32_t) :: c_pareto_archive_objective_name
            type(c_ptr), value :: archive
            integer(c_size_t), value :: objective, capacity
            character(kind=c_char), intent(inout), optional :: name(*)
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_offered(archive, offered) bind(c,name="pareto_archive_offered")
            import
            integer(c_int32_t) :: c_pareto_archive_offered
            type(c_ptr), value :: archive
            integer(c_int64_t), intent(inout), optional :: offered
        end function
        function c_pareto_archive_violation(archive, violation) &
            bind(c,name="pareto_archive_violation")
            import
            integer(c_int32_t) :: c_pareto_archive_violation
            type(c_ptr), value :: archive
            real(c_double), intent(inout), optional :: violation
        end function
        function c_pareto_archive_points(archive, points, capacity, count) &
            bind(c,name="pareto_archive_points")
            import
            integer(c_int32_t) :: c_pareto_archive_points
            type(c_ptr), value :: archive
            real(c_double), intent(inout), optional :: points(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_ids(archive, ids, capacity, count) &
            bind(c,name="pareto_archive_ids")
            import
            integer(c_int32_t) :: c_pareto_archive_ids
            type(c_ptr), value :: archive
            integer(c_int64_t), intent(inout), optional :: ids(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_held(archive, ids, capacity, count) &
            bind(c,name="pareto_archive_held")
            import
            integer(c_int32_t) :: c_pareto_archive_held
            type(c_ptr), value :: archive
            integer(c_int64_t), intent(inout), optional :: ids(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_released(archive, ids, capacity, count) &
            bind(c,name="pareto_archive_released")
            import
            integer(c_int32_t) :: c_pareto_archive_released
            type(c_ptr), value :: archive
            integer(c_int64_t), intent(inout), optional :: ids(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_evicted(archive, ids, capacity, count) &
            bind(c,name="pareto_archive_evicted")
            import
            integer(c_int32_t) :: c_pareto_archive_evicted
            type(c_ptr), value :: archive
            integer(c_int64_t), intent(inout), optional :: ids(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_duplicates(archive, id, ids, capacity, count) &
            bind(c,name="pareto_archive_duplicates")
            import
            integer(c_int32_t) :: c_pareto_archive_duplicates
            type(c_ptr), value :: archive
            integer(c_int64_t), value :: id
            integer(c_int64_t), intent(inout), optional :: ids(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_covers(archive, point, n_objectives, covers) &
            bind(c,name="pareto_archive_covers")
            import
            integer(c_int32_t) :: c_pareto_archive_covers
            type(c_ptr), value :: archive
            real(c_double), intent(in), optional :: point(*)
            integer(c_size_t), value :: n_objectives
            logical(c_bool), intent(inout), optional :: covers
        end function
        function c_pareto_archive_hypervolume(archive, reference, n_objectives, volume) &
            bind(c,name="pareto_archive_hypervolume")
            import
            integer(c_int32_t) :: c_pareto_archive_hypervolume
            type(c_ptr), value :: archive
            real(c_double), intent(in), optional :: reference(*)
            integer(c_size_t), value :: n_objectives
            real(c_double), intent(inout), optional :: volume
        end function
        function c_pareto_archive_reference(archive, values, capacity, count) &
            bind(c,name="pareto_archive_reference")
            import
            integer(c_int32_t) :: c_pareto_archive_reference
            type(c_ptr), value :: archive
            real(c_double), intent(inout), optional :: values(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_epsilon(archive, values, capacity, count) &
            bind(c,name="pareto_archive_epsilon")
            import
            integer(c_int32_t) :: c_pareto_archive_epsilon
            type(c_ptr), value :: archive
            real(c_double), intent(inout), optional :: values(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_error_bound(archive, values, capacity, count) &
            bind(c,name="pareto_archive_error_bound")
            import
            integer(c_int32_t) :: c_pareto_archive_error_bound
            type(c_ptr), value :: archive
            real(c_double), intent(inout), optional :: values(*)
            integer(c_size_t), value :: capacity
            integer(c_size_t), intent(inout), optional :: count
        end function
        function c_pareto_archive_progress(archive, progress) &
            bind(c,name="pareto_archive_progress")
            import
            integer(c_int32_t) :: c_pareto_archive_progress
            type(c_ptr), value :: archive
            integer(c_int64_t), intent(inout), optional :: progress
        end function
        function c_pareto_archive_grid(archive, n_objectives, low, high, divisions) &
            bind(c,name="pareto_archive_grid")
            import
            integer(c_int32_t) :: c_pareto_archive_grid
            type(c_ptr), value :: archive
            integer(c_size_t), value :: n_objectives
            real(c_double), intent(inout), optional :: low(*), high(*)
            integer(c_size_t), intent(inout), optional :: divisions
        end function
        function c_pareto_dominates(a, b, n_objectives, options, dominates) &
            bind(c,name="pareto_dominates")
            import
            integer(c_int32_t) :: c_pareto_dominates
            real(c_double), intent(in), optional :: a(*), b(*)
            integer(c_size_t), value :: n_objectives
            type(ParetoOptions), intent(in), optional :: options
            logical(c_bool), intent(inout), optional :: dominates
        end function
        function c_pareto_is_nondominated(points, n_points, n_objectives, options, flags) &
            bind(c,name="pareto_is_nondominated")
            import
            integer(c_int32_t) :: c_pareto_is_nondominated
            real(c_double), intent(in), optional :: points(*)
            integer(c_size_t), value :: n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            logical(c_bool), intent(inout), optional :: flags(*)
        end function
        function c_pareto_table_is_nondominated(table, options, flags) &
            bind(c,name="pareto_table_is_nondominated")
            import
            integer(c_int32_t) :: c_pareto_table_is_nondominated
            type(ParetoTable), intent(in), optional :: table
            type(ParetoOptions), intent(in), optional :: options
            logical(c_bool), intent(inout), optional :: flags(*)
        end function
        function c_pareto_ranks(points, n_points, n_objectives, violations, enough, options, &
            ranks) bind(c,name="pareto_ranks")
            import
            integer(c_int32_t) :: c_pareto_ranks
            real(c_double), intent(in), optional :: points(*), violations(*)
            integer(c_size_t), value :: n_points, n_objectives, enough
            type(ParetoOptions), intent(in), optional :: options
            integer(c_size_t), intent(inout), optional :: ranks(*)
        end function
        function c_pareto_table_ranks(table, enough, options, ranks) &
            bind(c,name="pareto_table_ranks")
            import
            integer(c_int32_t) :: c_pareto_table_ranks
            type(ParetoTable), intent(in), optional :: table
            integer(c_size_t), value :: enough
            type(ParetoOptions), intent(in), optional :: options
            integer(c_size_t), intent(inout), optional :: ranks(*)
        end function
        function c_pareto_crowding_distances(points, n_points, n_objectives, options, distances) &
            bind(c,name="pareto_crowding_distances")
            import
            integer(c_int32_t) :: c_pareto_crowding_distances
            real(c_double), intent(in), optional :: points(*)
            integer(c_size_t), value :: n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: distances(*)
        end function
        function c_pareto_table_crowding_distances(table, options, distances) &
            bind(c,name="pareto_table_crowding_distances")
            import
            integer(c_int32_t) :: c_pareto_table_crowding_distances
            type(ParetoTable), intent(in), optional :: table
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: distances(*)
        end function
        function c_pareto_knee(points, n_points, n_objectives, options, row) &
            bind(c,name="pareto_knee")
            import
            integer(c_int32_t) :: c_pareto_knee
            real(c_double), intent(in), optional :: points(*)
            integer(c_size_t), value :: n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            integer(c_size_t), intent(inout), optional :: row
        end function
        function c_pareto_table_knee(table, options, row) bind(c,name="pareto_table_knee")
            import
            integer(c_int32_t) :: c_pareto_table_knee
            type(ParetoTable), intent(in), optional :: table
            type(ParetoOptions), intent(in), optional :: options
            integer(c_size_t), intent(inout), optional :: row
        end function
        function c_pareto_compromise(points, n_points, n_objectives, weights, options, row) &
            bind(c,name="pareto_compromise")
            import
            integer(c_int32_t) :: c_pareto_compromise
            real(c_double), intent(in), optional :: points(*), weights(*)
            integer(c_size_t), value :: n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            integer(c_size_t), intent(inout), optional :: row
        end function
        function c_pareto_table_compromise(table, weights, options, row) &
            bind(c,name="pareto_table_compromise")
            import
            integer(c_int32_t) :: c_pareto_table_compromise
            type(ParetoTable), intent(in), optional :: table
            real(c_double), intent(in), optional :: weights(*)
            type(ParetoOptions), intent(in), optional :: options
            integer(c_size_t), intent(inout), optional :: row
        end function
        function c_pareto_additive_epsilon(points, n_points, n_objectives, front, n_front, &
            options, value) bind(c,name="pareto_additive_epsilon")
            import
            integer(c_int32_t) :: c_pareto_additive_epsilon
            real(c_double), intent(in), optional :: points(*), front(*)
            integer(c_size_t), value :: n_points, n_objectives, n_front
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: value
        end function
        function c_pareto_multiplicative_epsilon(points, n_points, n_objectives, front, n_front, &
            options, value) bind(c,name="pareto_multiplicative_epsilon")
            import
            integer(c_int32_t) :: c_pareto_multiplicative_epsilon
            real(c_double), intent(in), optional :: points(*), front(*)
            integer(c_size_t), value :: n_points, n_objectives, n_front
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: value
        end function
        function c_pareto_igd(points, n_points, n_objectives, front, n_front, options, value) &
            bind(c,name="pareto_igd")
            import
            integer(c_int32_t) :: c_pareto_igd
            real(c_double), intent(in), optional :: points(*), front(*)
            integer(c_size_t), value :: n_points, n_objectives, n_front
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: value
        end function
        function c_pareto_igd_plus(points, n_points, n_objectives, front, n_front, options, value) &
            bind(c,name="pareto_igd_plus")
            import
            integer(c_int32_t) :: c_pareto_igd_plus
            real(c_double), intent(in), optional :: points(*), front(*)
            integer(c_size_t), value :: n_points, n_objectives, n_front
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: value
        end function
        function c_pareto_gd(points, n_points, n_objectives, front, n_front, options, value) &
            bind(c,name="pareto_gd")
            import
            integer(c_int32_t) :: c_pareto_gd
            real(c_double), intent(in), optional :: points(*), front(*)
            integer(c_size_t), value :: n_points, n_objectives, n_front
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: value
        end function
        function c_pareto_gd_plus(points, n_points, n_objectives, front, n_front, options, value) &
            bind(c,name="pareto_gd_plus")
            import
            integer(c_int32_t) :: c_pareto_gd_plus
            real(c_double), intent(in), optional :: points(*), front(*)
            integer(c_size_t), value :: n_points, n_objectives, n_front
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: value
        end function
        function c_pareto_spacing(points, n_points, n_objectives, options, value) &
            bind(c,name="pareto_spacing")
            import
            integer(c_int32_t) :: c_pareto_spacing
            real(c_double), intent(in), optional :: points(*)
            integer(c_size_t), value :: n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: value
        end function
        function c_pareto_hypervolume(points, n_points, n_objectives, reference, options, volume) &
            bind(c,name="pareto_hypervolume")
            import
            integer(c_int32_t) :: c_pareto_hypervolume
            real(c_double), intent(in), optional :: points(*), reference(*)
            integer(c_size_t), value :: n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volume
        end function
        function c_pareto_table_hypervolume(table, reference, options, volume) &
            bind(c,name="pareto_table_hypervolume")
            import
            integer(c_int32_t) :: c_pareto_table_hypervolume
            type(ParetoTable), intent(in), optional :: table
            real(c_double), intent(in), optional :: reference(*)
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volume
        end function
        function c_pareto_estimate_hypervolume(points, n_points, n_objectives, reference, rays, &
            options, volume, error) bind(c,name="pareto_estimate_hypervolume")
            import
            integer(c_int32_t) :: c_pareto_estimate_hypervolume
            real(c_double), intent(in), optional :: points(*), reference(*)
            integer(c_size_t), value :: n_points, n_objectives, rays
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volume, error
        end function
        function c_pareto_table_estimate_hypervolume(table, reference, rays, options, volume, &
            error) bind(c,name="pareto_table_estimate_hypervolume")
            import
            integer(c_int32_t) :: c_pareto_table_estimate_hypervolume
            type(ParetoTable), intent(in), optional :: table
            real(c_double), intent(in), optional :: reference(*)
            integer(c_size_t), value :: rays
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volume, error
        end function
        function c_pareto_hypervolume_contributions(points, n_points, n_objectives, reference, &
            options, volumes) bind(c,name="pareto_hypervolume_contributions")
            import
            integer(c_int32_t) :: c_pareto_hypervolume_contributions
            real(c_double), intent(in), optional :: points(*), reference(*)
            integer(c_size_t), value :: n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volumes(*)
        end function
        function c_pareto_table_hypervolume_contributions(table, reference, options, volumes) &
            bind(c,name="pareto_table_hypervolume_contributions")
            import
            integer(c_int32_t) :: c_pareto_table_hypervolume_contributions
            type(ParetoTable), intent(in), optional :: table
            real(c_double), intent(in), optional :: reference(*)
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volumes(*)
        end function
        function c_pareto_hypervolume_history(points, n_points, n_objectives, reference, options, &
            volumes) bind(c,name="pareto_hypervolume_history")
            import
            integer(c_int32_t) :: c_pareto_hypervolume_history
            real(c_double), intent(in), optional :: points(*), reference(*)
            integer(c_size_t), value :: n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volumes(*)
        end function
        function c_pareto_table_hypervolume_history(table, reference, options, volumes) &
            bind(c,name="pareto_table_hypervolume_history")
            import
            integer(c_int32_t) :: c_pareto_table_hypervolume_history
            type(ParetoTable), intent(in), optional :: table
            real(c_double), intent(in), optional :: reference(*)
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volumes(*)
        end function
        function c_pareto_hypervolume_improvement(candidates, n_candidates, points, n_points, &
            n_objectives, reference, options, volumes) &
            bind(c,name="pareto_hypervolume_improvement")
            import
            integer(c_int32_t) :: c_pareto_hypervolume_improvement
            real(c_double), intent(in), optional :: candidates(*), points(*), reference(*)
            integer(c_size_t), value :: n_candidates, n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volumes(*)
        end function
        function c_pareto_expected_improvement(mean, deviation, n_candidates, points, n_points, &
            n_objectives, reference, options, volumes) bind(c,name="pareto_expected_improvement")
            import
            integer(c_int32_t) :: c_pareto_expected_improvement
            real(c_double), intent(in), optional :: mean(*), deviation(*), points(*), reference(*)
            integer(c_size_t), value :: n_candidates, n_points, n_objectives
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: volumes(*)
        end function
        function c_pareto_reference_point(points, n_points, n_objectives, margin, options, &
            reference) bind(c,name="pareto_reference_point")
            import
            integer(c_int32_t) :: c_pareto_reference_point
            real(c_double), intent(in), optional :: points(*)
            integer(c_size_t), value :: n_points, n_objectives
            real(c_double), value :: margin
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: reference(*)
        end function
        function c_pareto_table_reference_point(table, margin, options, reference) &
            bind(c,name="pareto_table_reference_point")
            import
            integer(c_int32_t) :: c_pareto_table_reference_point
            type(ParetoTable), intent(in), optional :: table
            real(c_double), value :: margin
            type(ParetoOptions), intent(in), optional :: options
            real(c_double), intent(inout), optional :: reference(*)
        end function
        function c_pareto_select(points, n_points, n_objectives, k, reference, options, rows, &
            count) bind(c,name="pareto_select")
            import
            integer(c_int32_t) :: c_pareto_select
            real(c_double), intent(in), optional :: points(*), reference(*)
            integer(c_size_t), value :: n_points, n_objectives, k
            type(ParetoOptions), intent(in), optional :: options
            integer(c_size_t), intent(inout), optional :: rows(*), count
        end function
        function c_pareto_table_select(table, k, reference, options, rows, count) &
            bind(c,name="pareto_table_select")
            import
            integer(c_int32_t) :: c_pareto_table_select
            type(ParetoTable), intent(in), optional :: table
            integer(c_size_t), value :: k
            real(c_double), intent(in), optional :: reference(*)
            type(ParetoOptions), intent(in), optional :: options
            integer(c_size_t), intent(inout), optional :: rows(*), count
        end function
        function c_pareto_table_select_with(table, k, reference, method, keep_extremes, options, &
            rows, count) bind(c,name="pareto_table_select_with")
            import
            integer(c_int32_t) :: c_pareto_table_select_with
            type(ParetoTable), intent(in), optional :: table
            integer(c_size_t), value :: k
            real(c_double), intent(in), optional :: reference(*)
            character(kind=c_char), intent(in), optional :: method(*)
            integer(c_int), value :: keep_extremes
            type(ParetoOptions), intent(in), optional :: options
            integer(c_size_t), intent(inout), optional :: rows(*), count
        end function
    end interface

    ! Here ends what `make c-header` writes.

contains

    ! Errors and text.

    logical function failed(status, error)
        integer(c_int32_t), intent(in) :: status
        type(pareto_error), intent(inout), optional :: error
        failed = status /= PARETO_STATUS_OK
        call check(status, error)
    end function

    subroutine check(status, error)
        integer(c_int32_t), intent(in) :: status
        type(pareto_error), intent(inout), optional :: error
        character(:), allocatable :: message
        if (status == PARETO_STATUS_OK) return
        ! gfortran keeps the length of a function's text in a variable that all threads share.
        call copy_text(c_pareto_last_error(), message)
        call report(int(status), message, error)
    end subroutine

    subroutine report(status, message, error)
        integer, intent(in) :: status
        character(*), intent(in) :: message
        type(pareto_error), intent(inout), optional :: error
        if (.not. present(error)) error stop "pareto-archive: " // message
        error%status = status
        error%message = message
    end subroutine

    ! C sees only a pointer, so it cannot tell that an array has the wrong length.
    logical function wrong_length(name, found, expected, error)
        character(*), intent(in) :: name
        integer, intent(in) :: found, expected
        type(pareto_error), intent(inout), optional :: error
        character(100) :: message
        wrong_length = found /= expected
        if (.not. wrong_length) return
        write (message, "(2a, i0, a, i0)") name, " has length ", found, &
            ", but must have length ", expected
        call report(PARETO_STATUS_BAD_LENGTH, trim(message), error)
    end function

    logical function misfits(name, values, expected, error)
        character(*), intent(in) :: name
        real(c_double), intent(in), optional :: values(:)
        integer, intent(in) :: expected
        type(pareto_error), intent(inout), optional :: error
        misfits = .false.
        if (present(values)) misfits = wrong_length(name, size(values), expected, error)
    end function

    ! C would take a negative number for a huge one.
    logical function negative(name, number, error)
        character(*), intent(in) :: name
        integer, intent(in) :: number
        type(pareto_error), intent(inout), optional :: error
        negative = number < 0
        if (negative) call report(PARETO_STATUS_BAD_SETTING, name // " is negative", error)
    end function

    ! Fills `converted`, which then points into `flags`.
    logical function bad_options(options, width, flags, converted, error)
        type(pareto_options), intent(in), optional :: options
        integer, intent(in) :: width
        logical(c_bool), allocatable, target, intent(out) :: flags(:)
        type(ParetoOptions), intent(out) :: converted
        type(pareto_error), intent(inout), optional :: error
        bad_options = present(options)
        if (.not. present(options)) return
        if (negative("threads", options%threads, error)) return
        converted = ParetoOptions(c_null_ptr, options%seed, options%threads, options%skip_invalid, &
            options%keep_duplicates)
        if (allocated(options%maximize)) then
            if (wrong_length("maximize", size(options%maximize), width, error)) return
            flags = logical(options%maximize, c_bool)
            if (width > 0) converted%maximize = c_loc(flags)
        end if
        bad_options = .false.
    end function

    pure function c_text(text)
        character(*), intent(in) :: text
        character(len_trim(text) + 1, c_char) :: c_text
        c_text = trim(text) // c_null_char
    end function

    subroutine copy_text(address, text)
        type(c_ptr), intent(in) :: address
        character(:), allocatable, intent(out) :: text
        character(kind=c_char), pointer :: bytes(:)
        integer :: length
        call c_f_pointer(address, bytes, [huge(length)])
        length = 0
        do while (bytes(length + 1) /= c_null_char)
            length = length + 1
        end do
        text = transfer(bytes(:length), repeat(" ", length))
    end subroutine

    function pareto_last_error() result(text)
        character(:), allocatable :: text
        call copy_text(c_pareto_last_error(), text)
    end function

    function pareto_version() result(text)
        character(:), allocatable :: text
        call copy_text(c_pareto_version(), text)
    end function

    function pareto_outcome_name(outcome) result(text)
        integer, intent(in) :: outcome
        character(:), allocatable :: text
        call copy_text(c_pareto_outcome_name(int(outcome, c_int)), text)
    end function

    ! Rules.

    subroutine rule_new(self, name, error)
        class(pareto_rule_type), intent(inout) :: self
        character(*), intent(in) :: name
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_rule_new(c_text(name), self%handle), error)
    end subroutine

    subroutine rule_free(self)
        class(pareto_rule_type), intent(inout) :: self
        call c_pareto_rule_free(self%handle)
        self%handle = c_null_ptr
    end subroutine

    subroutine set_count(self, setting, value, error)
        class(pareto_rule_type), intent(inout) :: self
        character(*), intent(in) :: setting
        integer, intent(in) :: value
        type(pareto_error), intent(out), optional :: error
        if (value < 0) then
            call set_number(self, setting, real(value, c_double), error)
        else
            call check(c_pareto_rule_set_count(self%handle, c_text(setting), &
                int(value, c_int64_t)), error)
        end if
    end subroutine

    subroutine set_number(self, setting, value, error)
        class(pareto_rule_type), intent(inout) :: self
        character(*), intent(in) :: setting
        real(c_double), intent(in) :: value
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_rule_set_number(self%handle, c_text(setting), value), error)
    end subroutine

    subroutine set_numbers(self, setting, values, error)
        class(pareto_rule_type), intent(inout) :: self
        character(*), intent(in) :: setting
        real(c_double), intent(in) :: values(:)
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_rule_set_numbers(self%handle, c_text(setting), values, &
            size(values, kind=c_size_t)), error)
    end subroutine

    subroutine set_word(self, setting, value, error)
        class(pareto_rule_type), intent(inout) :: self
        character(*), intent(in) :: setting, value
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_rule_set_word(self%handle, c_text(setting), c_text(value)), error)
    end subroutine

    integer function rule_get_count(self, setting, error) result(number)
        class(pareto_rule_type), intent(in) :: self
        character(*), intent(in) :: setting
        type(pareto_error), intent(out), optional :: error
        integer(c_int64_t) :: value
        if (failed(c_pareto_rule_get_count(self%handle, c_text(setting), value), error)) value = 0
        number = int(value)
    end function

    function rule_get_numbers(self, setting, error) result(values)
        class(pareto_rule_type), intent(in) :: self
        character(*), intent(in) :: setting
        type(pareto_error), intent(out), optional :: error
        real(c_double), allocatable :: values(:)
        integer(c_size_t) :: n, again
        if (failed(c_pareto_rule_get_numbers(self%handle, c_text(setting), capacity=0_c_size_t, &
            count=n), error)) n = 0
        allocate (values(n))
        if (n > 0) call check(c_pareto_rule_get_numbers(self%handle, c_text(setting), values, n, &
            again), error)
    end function

    function rule_get_word(self, setting, error) result(word)
        class(pareto_rule_type), intent(in) :: self
        character(*), intent(in) :: setting
        type(pareto_error), intent(out), optional :: error
        character(:), allocatable :: word
        integer(c_size_t) :: n, again
        if (failed(c_pareto_rule_get_word(self%handle, c_text(setting), capacity=0_c_size_t, &
            count=n), error)) n = 0
        word = repeat(" ", n)
        if (n > 0) call check(c_pareto_rule_get_word(self%handle, c_text(setting), word, n, &
            again), error)
        word = word(:n - 1)
    end function

    ! Making, changing and saving an archive.

    subroutine new(self, rule, n_objectives, options, error)
        class(pareto_archive_type), intent(inout) :: self
        type(pareto_rule_type), intent(in) :: rule
        integer, intent(in) :: n_objectives
        type(pareto_options), intent(in), optional :: options
        type(pareto_error), intent(out), optional :: error
        logical(c_bool), allocatable, target :: flags(:)
        type(ParetoOptions) :: how
        self%handle = c_null_ptr
        if (negative("n_objectives", n_objectives, error)) return
        if (bad_options(options, n_objectives, flags, how, error)) return
        call check(c_pareto_archive_new(rule%handle, int(n_objectives, c_size_t), how, &
            self%handle), error)
    end subroutine

    subroutine load(self, path, error)
        class(pareto_archive_type), intent(inout) :: self
        character(*), intent(in) :: path
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_archive_load(c_text(path), self%handle), error)
    end subroutine

    subroutine save(self, path, error)
        class(pareto_archive_type), intent(in) :: self
        character(*), intent(in) :: path
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_archive_save(self%handle, c_text(path)), error)
    end subroutine

    type(pareto_archive_type) function copy(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_archive_copy(self%handle, copy%handle), error)
    end function

    subroutine free(self)
        class(pareto_archive_type), intent(inout) :: self
        call c_pareto_archive_free(self%handle)
        self%handle = c_null_ptr
    end subroutine

    subroutine set_threads(self, threads, error)
        class(pareto_archive_type), intent(inout) :: self
        integer, intent(in) :: threads
        type(pareto_error), intent(out), optional :: error
        if (negative("threads", threads, error)) return
        call check(c_pareto_archive_set_threads(self%handle, int(threads, c_size_t)), error)
    end subroutine

    ! `outcome` is one of the PARETO_OUTCOME_ values, and is positive if the point entered. The
    ! point's id is what `offered()` was before the call.
    subroutine add(self, point, outcome, violation, error)
        class(pareto_archive_type), intent(inout) :: self
        real(c_double), intent(in), contiguous :: point(:)
        integer, intent(out), optional :: outcome
        real(c_double), intent(in), optional :: violation
        type(pareto_error), intent(out), optional :: error
        real(c_double) :: given
        integer(c_int8_t) :: code
        integer(c_int32_t) :: status
        given = 0
        if (present(violation)) given = violation
        code = PARETO_OUTCOME_INVALID
        status = c_pareto_archive_add(self%handle, point, size(point, kind=c_size_t), given, code)
        if (status /= PARETO_STATUS_OK) call check(status, error)
        if (present(outcome)) outcome = code
    end subroutine

    ! `outcomes` and `violations` have an item for each column.
    subroutine extend(self, points, outcomes, violations, error)
        class(pareto_archive_type), intent(inout) :: self
        real(c_double), intent(in) :: points(:, :)
        integer, intent(out), optional :: outcomes(:)
        real(c_double), intent(in), optional :: violations(:)
        type(pareto_error), intent(out), optional :: error
        integer(c_int8_t), allocatable :: codes(:)
        if (misfits("violations", violations, size(points, 2), error)) return
        if (present(outcomes)) then
            if (wrong_length("outcomes", size(outcomes), size(points, 2), error)) return
        end if
        allocate (codes(size(points, 2)), source=int(PARETO_OUTCOME_INVALID, c_int8_t))
        call check(c_pareto_archive_extend(self%handle, points, size(points, 2, c_size_t), &
            size(points, 1, c_size_t), violations, codes), error)
        if (present(outcomes)) outcomes = codes
    end subroutine

    subroutine merge_other(self, other, error)
        class(pareto_archive_type), intent(inout) :: self
        type(pareto_archive_type), intent(in) :: other
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_archive_merge(self%handle, other%handle), error)
    end subroutine

    subroutine remove(self, id, error)
        class(pareto_archive_type), intent(inout) :: self
        integer(c_int64_t), intent(in) :: id
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_archive_remove(self%handle, id), error)
    end subroutine

    subroutine clear(self, error)
        class(pareto_archive_type), intent(inout) :: self
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_archive_clear(self%handle), error)
    end subroutine

    ! What an archive tells about itself. After a failure, a result is 0 or empty.

    integer function n_members(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        integer(c_size_t) :: n
        if (failed(c_pareto_archive_size(self%handle, n), error)) n = 0
        n_members = int(n)
    end function

    integer function n_objectives(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        integer(c_size_t) :: n
        if (failed(c_pareto_archive_n_objectives(self%handle, n), error)) n = 0
        n_objectives = int(n)
    end function

    integer(c_int64_t) function offered(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        if (failed(c_pareto_archive_offered(self%handle, offered), error)) offered = 0
    end function

    real(c_double) function violation(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        if (failed(c_pareto_archive_violation(self%handle, violation), error)) violation = 0
    end function

    integer(c_int64_t) function progress(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        if (failed(c_pareto_archive_progress(self%handle, progress), error)) progress = 0
    end function

    subroutine list_ids(ask, self, ids, error)
        procedure(c_pareto_archive_ids) :: ask
        class(pareto_archive_type), intent(in) :: self
        integer(c_int64_t), allocatable, intent(out) :: ids(:)
        type(pareto_error), intent(inout), optional :: error
        integer(c_size_t) :: n, again
        if (failed(ask(self%handle, capacity=0_c_size_t, count=n), error)) n = 0
        allocate (ids(n))
        if (n > 0) call check(ask(self%handle, ids, n, again), error)
    end subroutine

    subroutine list_numbers(ask, self, values, error)
        procedure(c_pareto_archive_reference) :: ask
        class(pareto_archive_type), intent(in) :: self
        real(c_double), allocatable, intent(out) :: values(:)
        type(pareto_error), intent(inout), optional :: error
        integer(c_size_t) :: n, again
        if (failed(ask(self%handle, capacity=0_c_size_t, count=n), error)) n = 0
        allocate (values(n))
        if (n > 0) call check(ask(self%handle, values, n, again), error)
    end subroutine

    ! A member in each column, oldest first.
    function points(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        real(c_double), allocatable :: points(:, :)
        integer :: width, length
        integer(c_size_t) :: n
        width = self%n_objectives(error)
        length = self%size(error)
        allocate (points(width, length))
        call check(c_pareto_archive_points(self%handle, points, size(points, kind=c_size_t), n), &
            error)
    end function

    function ids(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        integer(c_int64_t), allocatable :: ids(:)
        call list_ids(c_pareto_archive_ids, self, ids, error)
    end function

    function held(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        integer(c_int64_t), allocatable :: held(:)
        call list_ids(c_pareto_archive_held, self, held, error)
    end function

    function released(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        integer(c_int64_t), allocatable :: released(:)
        call list_ids(c_pareto_archive_released, self, released, error)
    end function

    function evicted(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        integer(c_int64_t), allocatable :: evicted(:)
        call list_ids(c_pareto_archive_evicted, self, evicted, error)
    end function

    function reference(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        real(c_double), allocatable :: reference(:)
        call list_numbers(c_pareto_archive_reference, self, reference, error)
    end function

    function present_epsilon(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        real(c_double), allocatable :: present_epsilon(:)
        call list_numbers(c_pareto_archive_epsilon, self, present_epsilon, error)
    end function

    function error_bound(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        real(c_double), allocatable :: error_bound(:)
        call list_numbers(c_pareto_archive_error_bound, self, error_bound, error)
    end function

    function duplicates(self, id, error)
        class(pareto_archive_type), intent(in) :: self
        integer(c_int64_t), intent(in) :: id
        type(pareto_error), intent(out), optional :: error
        integer(c_int64_t), allocatable :: duplicates(:)
        integer(c_size_t) :: n, again
        if (failed(c_pareto_archive_duplicates(self%handle, id, capacity=0_c_size_t, count=n), &
            error)) n = 0
        allocate (duplicates(n))
        if (n > 0) call check(c_pareto_archive_duplicates(self%handle, id, duplicates, n, again), &
            error)
    end function

    logical function covers(self, point, error)
        class(pareto_archive_type), intent(in) :: self
        real(c_double), intent(in) :: point(:)
        type(pareto_error), intent(out), optional :: error
        logical(c_bool) :: answer
        answer = .false.
        call check(c_pareto_archive_covers(self%handle, point, size(point, kind=c_size_t), &
            answer), error)
        covers = answer
    end function

    ! Without a reference, the rule's own is used.
    real(c_double) function hypervolume(self, reference, error) result(volume)
        class(pareto_archive_type), intent(in) :: self
        real(c_double), intent(in), optional :: reference(:)
        type(pareto_error), intent(out), optional :: error
        integer(c_size_t) :: width
        volume = 0
        width = self%n_objectives(error)
        if (present(reference)) width = size(reference)
        call check(c_pareto_archive_hypervolume(self%handle, reference, width, volume), error)
    end function

    ! Release it with `free`.
    type(pareto_rule_type) function rule(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        call check(c_pareto_archive_rule(self%handle, rule%handle), error)
    end function

    function maximized(self, error)
        class(pareto_archive_type), intent(in) :: self
        type(pareto_error), intent(out), optional :: error
        logical, allocatable :: maximized(:)
        logical(c_bool), allocatable :: flags(:)
        integer(c_size_t) :: width
        width = self%n_objectives(error)
        allocate (flags(width), source=.false._c_bool)
        if (width > 0) call check(c_pareto_archive_maximized(self%handle, width, flags), error)
        maximized = flags
    end function

    ! `objective` counts from 1. The name is empty if it has none.
    function objective_name(self, objective, error) result(name)
        class(pareto_archive_type), intent(in) :: self
        integer, intent(in) :: objective
        type(pareto_error), intent(out), optional :: error
        character(:), allocatable :: name
        integer(c_size_t) :: at, n, again
        name = ""
        if (negative("objective - 1", objective - 1, error)) return
        at = objective - 1
        if (failed(c_pareto_archive_objective_name(self%handle, at, capacity=0_c_size_t, count=n), &
            error)) return
        name = repeat(" ", n)
        call check(c_pareto_archive_objective_name(self%handle, at, name, n, again), error)
        name = name(:n - 1)
    end function

    ! Functions on a table. After a failure, a result is all zeros, or empty.

    function pareto_is_nondominated(points, options, error) result(marks)
        real(c_double), intent(in) :: points(:, :)
        type(pareto_options), intent(in), optional :: options
        type(pareto_error), intent(out), optional :: error
        logical, allocatable :: marks(:)
        logical(c_bool), allocatable :: found(:)
        logical(c_bool), allocatable, target :: flags(:)
        type(ParetoOptions) :: how
        allocate (marks(size(points, 2)), source=.false.)
        allocate (found(size(points, 2)))
        if (bad_options(options, size(points, 1), flags, how, error)) return
        if (failed(c_pareto_is_nondominated(points, size(points, 2, c_size_t), &
            size(points, 1, c_size_t), how, found), error)) return
        marks = found
    end function

    function pareto_ranks(points, violations, options, error) result(ranks)
        real(c_double), intent(in) :: points(:, :)
        real(c_double), intent(in), optional :: violations(:)
        type(pareto_options), intent(in), optional :: options
        type(pareto_error), intent(out), optional :: error
        integer, allocatable :: ranks(:)
        integer(c_size_t), allocatable :: found(:)
        logical(c_bool), allocatable, target :: flags(:)
        type(ParetoOptions) :: how
        allocate (ranks(size(points, 2)), source=0)
        allocate (found(size(points, 2)))
        if (misfits("violations", violations, size(points, 2), error)) return
        if (bad_options(options, size(points, 1), flags, how, error)) return
        if (failed(c_pareto_ranks(points, size(points, 2, c_size_t), &
            size(points, 1, c_size_t), violations, 0_c_size_t, how, found), error)) return
        ranks = int(found)
    end function

    function pareto_crowding_distances(points, options, error) result(distances)
        real(c_double), intent(in) :: points(:, :)
        type(pareto_options), intent(in), optional :: options
        type(pareto_error), intent(out), optional :: error
        real(c_double), allocatable :: distances(:)
        logical(c_bool), allocatable, target :: flags(:)
        type(ParetoOptions) :: how
        allocate (distances(size(points, 2)), source=0.0_c_double)
        if (bad_options(options, size(points, 1), flags, how, error)) return
        call check(c_pareto_crowding_distances(points, size(points, 2, c_size_t), &
            size(points, 1, c_size_t), how, distances), error)
    end function

    function pareto_knee(points, options, error) result(column)
        real(c_double), intent(in) :: points(:, :)
        type(pareto_options), intent(in), optional :: options
        type(pareto_error), intent(out), optional :: error
        integer :: column
        integer(c_size_t) :: row
        logical(c_bool), allocatable, target :: flags(:)
        type(ParetoOptions) :: how
        column = 0
        if (bad_options(options, size(points, 1), flags, how, error)) return
        if (failed(c_pareto_knee(points, size(points, 2, c_size_t), &
            size(points, 1, c_size_t), how, row), error)) return
        column = int(row) + 1
    end function

    function pareto_hypervolume(points, reference, options, error) result(volume)
        real(c_double), intent(in) :: points(:, :)
        real(c_double), intent(in) :: reference(:)
        type(pareto_options), intent(in), optional :: options
        type(pareto_error), intent(out), optional :: error
        real(c_double) :: volume
        logical(c_bool), allocatable, target :: flags(:)
        type(ParetoOptions) :: how
        volume = 0
        if (misfits("reference", reference, size(points, 1), error)) return
        if (bad_options(options, size(points, 1), flags, how, error)) return
        call check(c_pareto_hypervolume(points, size(points, 2, c_size_t), &
            size(points, 1, c_size_t), reference, how, volume), error)
    end function

    function pareto_hypervolume_contributions(points, reference, options, error) result(volumes)
        real(c_double), intent(in) :: points(:, :)
        real(c_double), intent(in) :: reference(:)
        type(pareto_options), intent(in), optional :: options
        type(pareto_error), intent(out), optional :: error
        real(c_double), allocatable :: volumes(:)
        logical(c_bool), allocatable, target :: flags(:)
        type(ParetoOptions) :: how
        allocate (volumes(size(points, 2)), source=0.0_c_double)
        if (misfits("reference", reference, size(points, 1), error)) return
        if (bad_options(options, size(points, 1), flags, how, error)) return
        call check(c_pareto_hypervolume_contributions(points, size(points, 2, c_size_t), &
            size(points, 1, c_size_t), reference, how, volumes), error)
    end function

    function pareto_select(points, k, reference, options, error) result(columns)
        real(c_double), intent(in) :: points(:, :)
        integer, intent(in) :: k
        real(c_double), intent(in), optional :: reference(:)
        type(pareto_options), intent(in), optional :: options
        type(pareto_error), intent(out), optional :: error
        integer, allocatable :: columns(:)
        integer(c_size_t), allocatable :: rows(:)
        integer(c_size_t) :: n
        logical(c_bool), allocatable, target :: flags(:)
        type(ParetoOptions) :: how
        allocate (columns(0), rows(max(k, 0)))
        if (negative("k", k, error)) return
        if (misfits("reference", reference, size(points, 1), error)) return
        if (bad_options(options, size(points, 1), flags, how, error)) return
        if (failed(c_pareto_select(points, size(points, 2, c_size_t), &
            size(points, 1, c_size_t), int(k, c_size_t), reference, how, rows, n), error)) return
        columns = int(rows(:n)) + 1
    end function

end module
