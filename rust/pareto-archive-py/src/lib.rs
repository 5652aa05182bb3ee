//! Python bindings of `pareto-archive`. They convert, and leave algorithms and checks to the core.

// From the top down. Each uses only those after it.
mod archive;

mod functions;

mod text_tables;

mod input;

mod errors;

mod output;

mod runtime;

// Garbage collection relies on the interpreter lock: see `runtime::lock`.
#[pyo3::pymodule(gil_used = true)]
mod _core {
    use numpy::PyArrayMethods;
    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::archive::{
        checkpoint::run_as_handler, class::PyArchive, outcomes::set_outcome_class,
    };
    #[pymodule_export]
    use crate::functions::fronts::{
        compromise, crowding_distances, dominates, is_nondominated, knee, pareto_ranks,
        sorted_fronts, total_violations, usual_worst, weakly_outperforms,
    };
    #[pymodule_export]
    use crate::functions::groups::{
        contributions_in_groups, history_in_groups, hypervolume_in_groups, kept_in_groups,
        picks_in_groups, select_in_groups,
    };
    #[pymodule_export]
    use crate::functions::indicators::{
        additive_epsilon, gd, gd_plus, igd, igd_plus, multiplicative_epsilon, spacing,
    };
    #[pymodule_export]
    use crate::functions::rules::{check_rule, instruction_sets, reduce};
    #[pymodule_export]
    use crate::functions::theory::{
        critical_regions, divisions_for, guaranteed_capacity, max_critical_regions,
        max_noninferior_regions, noninferior_regions, occupied_regions, upper_bounds_converge,
    };
    #[pymodule_export]
    use crate::functions::volumes::{
        estimate_hypervolume, expected_improvement, hypervolume, hypervolume_contributions,
        hypervolume_history, hypervolume_if_plain, hypervolume_improvement, hypervolume_losses,
        normalized_hypervolume, reference_point, select, select_by_estimate,
    };
    #[pymodule_export]
    use crate::input::{
        names::PyNames, plain::are_plain, plain::plain_table, plain::plain_vector, table::PyTable,
    };
    #[pymodule_export]
    use crate::runtime::{long_calls::on_long_call, memory::exit_when_out_of_memory};
    #[pymodule_export]
    use crate::text_tables::{
        TableBlock, TableColumn, TableFormat, TableRowError, table_cells, table_is_missing,
        table_number, table_quantity, table_rows,
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        // rust-numpy runs Python code when it is first used, and panics if Ctrl-C lands in that.
        numpy::get_array_module(module.py())?;
        numpy::PyArray1::from_vec(module.py(), vec![0.0]).try_readonly()?;
        module.add("__version__", env!("CARGO_PKG_VERSION"))?;
        module.add("MAX_ROW_BYTES", pareto_archive_table::MAX_ROW_BYTES)?;
        module.add("MAX_COLUMNS", pareto_archive_table::MAX_COLUMNS)?;
        module.add("DURATION", pareto_archive_table::DURATION)?;
        crate::runtime::lock::watch_forks(module)?;
        // The module is private, so it has no list of exports.
        module.delattr("__all__")
    }
}
