"""Markdown, JSON, Parquet, workbooks and .npz, in and out."""

import datetime
import gzip
import io
import json
import pickle
import sys
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from support.workbooks import workbook

FRAME = pd.DataFrame(
    {"name": ["=1+1", "007", "c"], "a": [0.1 + 0.2, 2.5, 3.0], "b": [9, 4, 5]},
)
KEPT = FRAME[:2].to_dict("records")
SAVERS = {
    "csv": lambda path: FRAME.to_csv(path, index=False),
    "jsonl": lambda path: Path(path).write_text(
        "".join(json.dumps(record) + "\n" for record in FRAME.to_dict("records"))
    ),
    "json": lambda path: Path(path).write_text(json.dumps(FRAME.to_dict("records"), indent=2)),
    "parquet": lambda path: FRAME.to_parquet(path),
    "md": lambda path: FRAME.to_markdown(path, index=False, floatfmt=".17g"),
    "npz": lambda path: np.savez(path, **{key: list(FRAME[key]) for key in FRAME}),
}
LOADERS = {
    "jsonl": lambda path: list(map(json.loads, Path(path).read_text().splitlines())),
    "json": lambda path: json.loads(Path(path).read_text()),
    "parquet": lambda path: pq.read_table(path).to_pylist(),
    "xlsx": lambda path: [dict(zip(FRAME, row, strict=True)) for row in sheet_of(path)[1:]],
    "npz": lambda path: pd.DataFrame(dict(np.load(path))).to_dict("records"),
}


def sheet_of(path):
    return [list(row) for row in openpyxl.load_workbook(path, data_only=True).active.values]


def zipped(member):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr(member, "x")
    return file.getvalue()


@pytest.mark.parametrize("target", LOADERS)
@pytest.mark.parametrize("source", SAVERS)
def test_the_front_goes_from_any_format_to_any_with_its_text_and_every_digit(cli, source, target):
    SAVERS[source](f"in.{source}")
    assert cli(f"reduce in.{source} --objectives a,b -o out.{target}").lines == []
    assert LOADERS[target](f"out.{target}") == KEPT


@pytest.mark.parametrize("suffix", [*LOADERS, "md", "parquet.gz", "jsonl.xz"])
def test_what_is_written_reads_back_from_standard_input(cli, suffix):
    cli(f"reduce in -o out.{suffix}", "n,a,b\nx|y,1.5,4\nz,2.5,3\nw,3.5,5\n")
    assert cli("reduce - -o back.csv", stdin=Path(f"out.{suffix}").read_bytes()).lines == []
    assert Path("back.csv").read_text() == 'n,a,b\n"x|y",1.5,4\nz,2.5,3\n'


def test_files_of_several_formats_are_matched_by_name(cli, write):
    write("second", '{"b": 1, "a": 4, "name": "d"}\n')
    write("third", workbook(runs=[["A", "name", "b"], [3.5, "e", 2]]))
    result = cli("reduce in second third", "name,a,b\nc,1,9\n")
    assert result.lines == ["name,a,b", "c,1,9", "d,4,1", "e,3.5,2"]


README = """# Results

| model | error \\| % | size |
|:--|--:|--:|
| *ash* | **1.5** | `90` |
| box | 2.5 | __40__ |
| cob | 3.5 | 50 |

Best in bold.
"""


def test_a_table_in_a_document_is_printed_as_it_was_written(cli):
    result = cli("reduce in", README)
    assert result.lines == README.splitlines()[2:6]
    assert "passed over 2 lines outside the table" in result.err


def test_of_two_tables_in_a_document_one_must_be_picked(cli):
    document = README + "\nx | y\n--|--\n1 | 2\n3 | 4\n"
    assert "start on lines 3, 11; pick one with --header" in cli("reduce in", document).refusal()
    assert cli("reduce in --header 11").lines == ["x | y", "--|--", "1 | 2"]


def test_a_row_of_dashes_between_bars_is_no_rule(cli):
    result = cli("reduce in --skip-invalid", "a|b\n1|2\n--|--\n2|1\n")
    assert result.lines == ["a|b", "1|2", "2|1"]


@pytest.mark.parametrize("orient", ["records", "columns", "index", "split", "table", "values"])
def test_json_in_each_of_pandas_orientations(cli, orient):
    frame = pd.DataFrame({"a": [1.5, 2.5, 3.5], "b": [4.5, 1.5, 5.5]})
    result = cli("reduce in", frame.to_json(orient=orient))
    rows = pd.DataFrame(json.loads(result.out)).to_numpy()[:, -2:]
    assert rows.tolist() == [[1.5, 4.5], [2.5, 1.5]]


def test_nested_values_are_columns_and_records_stay_as_they_were(cli):
    lines = [
        '{"params": {"rate": 1e-3}, "values": [1, 4]}',
        '{"values":[2,1.50],"note":"late"}',
        '{"values": [3, 5]}',
    ]
    assert cli("reduce in --objectives values.* --state s", "\n".join(lines)).lines == lines[:2]
    assert cli("reduce - --state s").lines == lines[:2]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"a": 1, "b": 2}\n{"a": null, "b": 1}\n', "line 2, column 1 (a): the cell is empty"),
        ('{"a": 1, "b": 2}\n{"a": 2, "b"', "line 2: it is not valid JSON"),
        ('[{"a": 1, "b": 2}, {"a": NaN, "b": 1}]', "record 2, column 1 (a): 'NaN' is not"),
        ('[{"a": 1, "a": 2}]', "'a' has two values"),
        ('{"x": {"a": 1, "b": 2}, "y": {"a": 2, "b": 1}}', "may be rows or columns"),
        ('{"x": [{"a": 1}], "y": [{"a": 2}]}', "holds several tables: x, y"),
        ("[" * 100_000, "it is not valid JSON"),
        (b"MATLAB 5.0 MAT-file, Platform" + bytes(100), "is a MATLAB file"),
        (b"\x89HDF\r\n\x1a\n" + bytes(100), "is an HDF5 file"),
        *((pickle.dumps([[1, 2]], protocol), "is a pickle") for protocol in (0, 1, 2, 5)),
        (gzip.compress(pickle.dumps({"a": 1})), "is a pickle"),
        (b"ARROW1\x00\x00", "is an Arrow or Feather file"),
        (b"SQLite format 3\x00", "is an SQLite database"),
        (zipped("content.xml"), "is an OpenDocument file"),
        (zipped("xl/workbook.xml"), "this workbook is damaged"),
        (b"PAR1\x15" + bytes(50), "this Parquet file is damaged"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_by_name(cli, content, cause):
    assert cause in cli("reduce in", content).refusal()


@pytest.mark.parametrize("suffix", ["xls", "mat", "h5", "pkl", "feather", "html"])
def test_a_known_suffix_that_cannot_be_written_is_refused(cli, suffix):
    assert f"cannot write .{suffix}" in cli(f"reduce in -o out.{suffix}", "1 2\n").refusal(2)
    assert not Path(f"out.{suffix}").exists()


@pytest.mark.parametrize(
    ("library", "option", "extra"),
    [
        ("pyarrow", "-o out.parquet", "parquet"),
        ("openpyxl", "-o out.xlsx", "excel"),
        ("pyarrow", "in.parquet", "parquet"),
    ],
)
def test_a_missing_library_is_named_with_its_extra(cli, monkeypatch, library, option, extra):
    FRAME.to_parquet("in.parquet")
    for module in [name for name in sys.modules if name.startswith("pareto_archive._cli")]:
        if module.endswith(("parquet", "workbook")):
            monkeypatch.delitem(sys.modules, module)
    monkeypatch.setitem(sys.modules, library, None)
    assert f'"pareto-archive[{extra}]"' in cli(f"reduce {option} in", "no table").refusal()


def test_parquet_keeps_its_types_and_its_index_is_no_objective(cli):
    frame = pd.DataFrame(
        {
            "a": np.array([0.1, 2, 3], "f4"),
            "b": np.array([4, 1, 5], "i2"),
            "when": pd.to_datetime([1, 2, 3], unit="ns", utc=True),
            "took": pd.to_timedelta([3, 2, 1], unit="s"),
            "ok": [True, False, True],
            "tags": [["x"], [], ["y", "z"]],
        },
        index=[7, 5, 1],
    )
    frame.to_parquet("in.parquet")
    assert "objectives: a (min), b (min);" in cli("reduce in.parquet -o out.parquet").err
    pd.testing.assert_frame_equal(pd.read_parquet("out.parquet"), pd.read_parquet("in.parquet")[:2])
    assert "kept 1 of 3" in cli("reduce in.parquet --objectives took").err


def test_parquet_comes_in_batches_and_a_null_has_its_place(cli):
    count = 200_000
    b = pa.array([*range(count - 1), None])
    pq.write_table(pa.table({"a": np.arange(count) / 2, "b": b}), "in")
    assert "row 200000, column 2 (b): the cell is empty" in cli("reduce in").refusal()
    assert cli("reduce in --skip-invalid").lines == ["a,b", "0.0,0"]


@pytest.mark.parametrize("path", ["in", "folder/part.parquet"])
@pytest.mark.parametrize("name", ["c", "b.c"])
def test_a_parquet_column_is_empty_only_if_all_its_rows_are(cli, path, name):
    count, command = 100_000, f"reduce {Path(path).parts[0]}"
    Path("folder").mkdir()
    full = {"a": np.arange(count) / 2, "b": np.arange(count) / 3}
    pq.write_table(pa.table(full | {name: pa.nulls(count, "float64")}), path)
    result = cli(command)
    assert result.lines == [f"a,b,{name}", "0.0,0.0,"]
    assert "kept 1 of 100,000 rows" in result.err
    pq.write_table(pa.table(full | {name: [None] * (count - 1) + [1.5]}), path)
    assert f"row 1, column 3 ({name}): the cell is empty" in cli(command).refusal()


def test_damage_to_a_parquet_footer_ends_in_a_refusal_and_not_an_abort(cli):
    pq.write_table(pa.table({"a": [1.0, 2.0], "b": [2.0, 1.0]}), "in")
    # This makes the column `a` a repeated one, which its statistics then do not fit.
    damaged = Path("in").read_bytes().replace(b"%\x02\x18\x01a", b"%\x04\x18\x01a")
    assert "Parquet file" in cli("reduce in", damaged).refusal()


def test_a_sheet_is_judged_as_its_csv_would_be(cli):
    day = datetime.datetime(2024, 1, 31)
    rows = [["Results"], [], ["n", "day", "a", "b"], ["x\ny", day, 1, "4"], ["z", day, 3, 5]]
    result = cli("reduce in -o out.xlsx", workbook(notes=[["none"]], runs=rows))
    assert sheet_of("out.xlsx") == [rows[2], rows[3]]
    assert "passed over 'notes'" in result.err
    assert "passed over 1 line above the table" in result.err
    with_total = workbook(runs=[*rows, ["Total", None, 4, 9]])
    assert "'runs', row 6: the last row is the total" in cli("reduce in", with_total).refusal()


def test_of_two_sheets_with_numbers_one_must_be_picked(cli):
    book = workbook(first=[[1, 2]], second=[[3, 4]])
    assert "pick one with --sheet" in cli("reduce in", book).refusal()
    assert cli("reduce in --sheet SECOND").lines == cli("reduce in --sheet 2").lines == ["3,4"]
    assert "has 'first', 'second'" in cli("reduce in --sheet third").refusal(2)


def test_a_formula_without_its_value_does_not_hide_its_column(cli):
    book = workbook(runs=[["a", "b", "c"], [1, 2, "=A2+B2"]])
    assert "formula in C2 was saved without its value" in cli("reduce in", book).refusal()


def test_text_stays_text_in_a_workbook(cli):
    texts = ["=1+1", "#N/A", "@x", "0012", str(10**20)]
    table = ",".join([*"vwxyz", "=a", "b"]) + "\n" + ",".join([*texts, "1", "inf"])
    cli("reduce in --objectives 6,7 -o out.xlsx", table)
    names, row = openpyxl.load_workbook("out.xlsx").active.rows
    assert [cell.value for cell in row] == [*texts, 1, "inf"]
    assert {cell.data_type for cell in (*names, *row)} == {"s", "n"}
    assert cli("reduce out.xlsx --objectives 6,7").lines[1].startswith("=1+1,")


def test_an_npz_file_gives_its_one_array_or_those_asked_for(cli):
    points = np.array([[1.0, 4.0], [3.0, 5.0], [2.0, 1.0]])
    np.savez_compressed("one.npz", F=points, seed=3)
    assert cli("reduce one.npz").lines == ["1.0 4.0", "2.0 1.0"]
    np.savez("two.npz", X=points[:, :1] * 10, F=points, notes=np.array([None, {}, 1]))
    assert "pick one with --sheet" in cli("reduce two.npz").refusal()
    assert cli("reduce two.npz --sheet F").lines == ["1.0 4.0", "2.0 1.0"]
    result = cli("reduce two.npz --objectives F_*")
    assert result.lines == ["X_0,F_0,F_1", "10.0,1.0,4.0", "20.0,2.0,1.0"]
    assert "passed over notes" in result.err
