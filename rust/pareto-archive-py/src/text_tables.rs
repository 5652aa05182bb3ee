//! Reading tables from text, for the command line.

use std::ops::Range;

use numpy::{PyArray1, PyArray2, PyUntypedArrayMethods};
use pareto_archive_table::{
    self as table, Cause, Cell, Column, Format, Irregular, Kind, Notation, Quantity, Records,
};
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString, PyTuple};

use crate::output::{self, Floats};

pyo3::create_exception!(
    pareto_archive._core,
    TableRowError,
    PyValueError,
    "A row cannot be split into cells. The message begins with its line."
);

fn raised(error: table::Error) -> PyErr {
    TableRowError::new_err(error.to_string())
}

/// Bytes that are not UTF-8 become surrogates, so that they matter only if they are shown.
fn text<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyString>> {
    PyString::from_bytes(py, bytes).or_else(|_| {
        let bytes = PyBytes::new(py, bytes);
        PyString::from_encoded_object(&bytes, Some(c"utf-8"), Some(c"surrogateescape"))
    })
}

fn cell_text<'py>(py: Python<'py>, data: &[u8], cell: &Cell) -> PyResult<Bound<'py, PyAny>> {
    let content = &data[cell.span.clone()];
    let found = text(py, content)?.into_any();
    if cell.quoted && content.contains(&b'"') {
        return found.call_method1("replace", ("\"\"", "\""));
    }
    Ok(found)
}

/// A space stands for runs of blanks.
fn delimiter_byte(delimiter: char) -> Option<u8> {
    (delimiter != ' ').then_some(delimiter as u8)
}

/// A cell's value, with thousands marks allowed, or None.
#[pyfunction]
pub fn table_number(cell: &Bound<'_, PyString>, decimal: char) -> Option<f64> {
    let notation = Notation { decimal_comma: decimal == ',', thousands: true };
    table::number(cell.to_str().ok()?.as_bytes(), notation)
}

/// The number and the unit in a cell such as `$1.50`, or None.
#[pyfunction]
pub fn table_quantity(cell: &Bound<'_, PyString>) -> Option<(String, String)> {
    Quantity::of(cell.to_str().ok()?.as_bytes()).map(|found| (found.number, found.unit))
}

/// Whether a trimmed cell stands for the lack of a number.
#[pyfunction]
pub fn table_is_missing(cell: &Bound<'_, PyString>) -> bool {
    cell.to_str().is_ok_and(table::is_missing)
}

/// A row's line, its place, its cells, and the place of a comment straight above it.
type Row<'py> = (u64, (usize, usize), Vec<Bound<'py, PyAny>>, Option<(usize, usize)>);

/// The first rows, until there are `most_rows` or they hold `most_cells`.
#[pyfunction]
pub fn table_rows<'py>(
    py: Python<'py>,
    data: &[u8],
    delimiter: char,
    is_last: bool,
    most_rows: usize,
    most_cells: usize,
) -> PyResult<Vec<Row<'py>>> {
    let mut records = Records::new(data, delimiter_byte(delimiter), 1, is_last);
    let (mut rows, mut n_cells, mut comment) = (Vec::new(), 0, None);
    while rows.len() < most_rows
        && n_cells < most_cells
        && let Some(record) = records.advance().map_err(raised)?
    {
        let span = (record.span.start, record.span.end);
        if record.kind == Kind::Row {
            let cells = records.cells().iter().map(|cell| cell_text(py, data, cell));
            rows.push((record.line, span, cells.collect::<PyResult<_>>()?, comment));
            n_cells += records.cells().len();
        }
        comment = (record.kind == Kind::Comment).then_some(span);
    }
    Ok(rows)
}

/// The cells of a text that is known to be one row.
#[pyfunction]
pub fn table_cells<'py>(
    py: Python<'py>,
    row: &[u8],
    delimiter: char,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let mut records = Records::of_row(row, delimiter_byte(delimiter));
    records.advance().map_err(raised)?;
    records.cells().iter().map(|cell| cell_text(py, row, cell)).collect()
}

/// What to make of the cells of one column.
#[pyclass(frozen, module = "pareto_archive._core")]
pub struct TableColumn(Column);

#[pymethods]
impl TableColumn {
    #[staticmethod]
    fn numbers(decimal: char, thousands: bool, unit: String) -> Self {
        let notation = Notation { decimal_comma: decimal == ',', thousands };
        Self(Column::Numbers { notation, unit })
    }

    #[staticmethod]
    fn matches(texts: Vec<String>) -> Self {
        Self(Column::Matches(texts))
    }

    #[staticmethod]
    fn types(decimal: char) -> Self {
        Self(Column::Types(Notation { decimal_comma: decimal == ',', thousands: false }))
    }

    /// What each cell gives, or NaN; and the cause of each NaN, or 0.
    fn read<'py>(
        &self,
        py: Python<'py>,
        cells: Vec<Bound<'py, PyString>>,
    ) -> (Floats<'py>, Bound<'py, PyArray1<u8>>) {
        // A byte that is not UTF-8 stands in for text that has such.
        let bytes = cells.iter().map(|cell| cell.to_str().map_or(&[0xff][..], str::as_bytes));
        let split = |read: Result<f64, Cause>| match read {
            Ok(value) => (value, 0),
            Err(cause) => (f64::NAN, cause as u8),
        };
        let (values, causes) = bytes.map(|cell| split(self.0.read(cell))).unzip();
        (PyArray1::from_vec(py, values), PyArray1::from_vec(py, causes))
    }
}

/// What the rows of a table look like, and what to take from them.
#[pyclass(frozen, module = "pareto_archive._core")]
pub struct TableFormat(Format);

#[pymethods]
impl TableFormat {
    /// `widths` holds the least number of cells, the number of columns, and the most cells.
    /// `other_widths` holds `Format::leading_numbers` and `Format::takes_remarks`.
    #[new]
    fn new(
        delimiter: char,
        widths: (usize, usize, usize),
        other_widths: (Vec<bool>, bool),
        columns: Vec<(usize, Py<TableColumn>)>,
        n_needed: usize,
        keys: Vec<usize>,
        header: Vec<Vec<u8>>,
    ) -> Self {
        Self(Format {
            delimiter: delimiter_byte(delimiter),
            n_columns: widths.1,
            widths: widths.0..=widths.2,
            leading_numbers: other_widths.0,
            takes_remarks: other_widths.1,
            columns: columns.iter().map(|(at, column)| (*at, column.get().0.clone())).collect(),
            n_needed,
            keys,
            header,
        })
    }

    /// The whole rows of `data`.
    fn read(
        &self,
        data: Bound<'_, PyBytes>,
        first_line: u64,
        is_last: bool,
    ) -> PyResult<TableBlock> {
        let (py, bytes, width) = (data.py(), data.as_bytes(), self.0.columns.len());
        let block = py.detach(|| self.0.read(bytes, first_line, is_last)).map_err(raised)?;
        let key = |cells: &[Option<Cell>]| {
            let texts = cells.iter().map(|cell| match cell {
                Some(cell) => cell_text(py, bytes, cell)?.call_method0(pyo3::intern!(py, "strip")),
                None => Ok(PyString::new(py, "").into_any()),
            });
            match texts.collect::<PyResult<Vec<_>>>()?.as_slice() {
                [only] => Ok(only.clone().unbind()),
                several => Ok(PyTuple::new(py, several)?.into_any().unbind()),
            }
        };
        let Irregular { comments, rows_in_comments, headers, short_rows, remarks } =
            block.irregular;
        let causes = output::matrix(py, block.causes, width)?;
        Ok(TableBlock {
            values: output::matrix(py, block.values, width)?.unbind(),
            causes: (causes.shape()[0] > 0).then(|| causes.unbind()),
            groups: output::ids(py, block.groups).unbind(),
            keys: block.keys.chunks(self.0.keys.len().max(1)).map(key).collect::<PyResult<_>>()?,
            after_gaps: block.after_gaps,
            after_comments: block.after_comments,
            irregular: [comments, rows_in_comments, headers, short_rows, remarks],
            rest: block.rest,
            data: data.unbind(),
            spans: block.spans,
            lines: block.lines,
        })
    }
}

/// Rows as a sequence of their texts, each made only when it is asked for.
#[pyclass(frozen, sequence, module = "pareto_archive._core")]
pub struct TableBlock {
    #[pyo3(get)]
    values: Py<PyArray2<f64>>,
    #[pyo3(get)]
    causes: Option<Py<PyArray2<u8>>>,
    #[pyo3(get)]
    groups: Py<PyArray1<i64>>,
    /// For each group its key cell, or a tuple of several.
    #[pyo3(get)]
    keys: Vec<Py<PyAny>>,
    #[pyo3(get)]
    after_gaps: Vec<usize>,
    #[pyo3(get)]
    after_comments: Vec<usize>,
    /// The lines of each kind in `Irregular`, in the order of its fields.
    #[pyo3(get)]
    irregular: [Vec<u64>; 5],
    #[pyo3(get)]
    rest: (usize, u64),
    data: Py<PyBytes>,
    spans: Vec<Range<usize>>,
    lines: Vec<u64>,
}

#[pymethods]
impl TableBlock {
    fn __len__(&self) -> usize {
        self.spans.len()
    }

    fn __getitem__<'py>(&self, py: Python<'py>, row: usize) -> PyResult<Bound<'py, PyString>> {
        let span = self.spans.get(row).ok_or_else(|| PyIndexError::new_err(row))?;
        text(py, &self.data.as_bytes(py)[span.clone()])
    }

    /// The line that a row starts on.
    fn line(&self, row: usize) -> PyResult<u64> {
        self.lines.get(row).copied().ok_or_else(|| PyIndexError::new_err(row))
    }
}
