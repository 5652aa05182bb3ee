"""Each kind of input, and how its columns are picked."""

import bz2
import gzip
import io
import lzma

import numpy as np
import pytest

DESIGNS = "name,cost,yield,mass\na,1,5,9\nb,2,7,8\nc,3,6,1\n"
POINTS = np.array([[1.0, 4.0], [3.0, 5.0], [2.0, 0.1]])


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def names_kept(result):
    return "".join(line[0] for line in result.lines[1:])


def test_whitespace_with_comments_and_blank_lines(cli):
    table = "# the first of two runs\n 1  4\n3\t5\n\n# the second\n2 1 # late\n"
    assert cli("reduce in", table).lines == [" 1  4", "2 1 # late"]


def test_a_comment_can_name_the_columns(cli):
    result = cli("reduce in --maximize gain", "# cost gain\n1 4\n3 2\n")
    assert result.lines == ["# cost gain", "1 4"]


@pytest.mark.parametrize("header", [[], ["a,b"]])
@pytest.mark.parametrize("delimiter", ",\t;| ")
def test_delimited_text_with_or_without_a_header(cli, header, delimiter):
    rows = [row.replace(",", delimiter) for row in [*header, "1,4", "2,1", "3,5"]]
    assert cli("reduce in", "\n".join(rows)).lines == rows[:-1]


@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress, bz2.compress])
@pytest.mark.parametrize("content", [b"1.0 4.0\n3.0 5.0\n2.0 0.1\n", npy(POINTS)])
def test_compressed_or_not_from_a_file_or_standard_input(cli, pack, content):
    assert cli("reduce in", pack(content)).lines == ["1.0 4.0", "2.0 0.1"]
    assert cli("reduce -", stdin=pack(content)).lines == ["1.0 4.0", "2.0 0.1"]


@pytest.mark.parametrize("pack", [gzip.compress, lzma.compress, bz2.compress])
def test_a_compressed_file_that_is_cut_short_is_refused(cli, pack):
    assert "damaged or cut short" in cli("reduce in", pack(b"1 2\n" * 999)[:-5]).refusal()


@pytest.mark.usefixtures("small_blocks")
@pytest.mark.parametrize("dtype", ["f8", ">f8", "f4", "i2", "u8"])
@pytest.mark.parametrize("order", "CF")
def test_an_array_of_any_real_type_and_order(cli, dtype, order):
    array = np.array([[1, 4], [3, 5], [2, 0]], dtype, order=order)
    assert np.loadtxt(cli("reduce in", npy(array)).lines).tolist() == [[1, 4], [2, 0]]


def test_an_array_with_named_fields(cli):
    array = np.array([("x,y", 1, 4), ("z", 3, 5)], [("name", "U3"), ("a", "i4"), ("größe", "f8")])
    assert cli("reduce in", npy(array)).lines == ["name,a,größe", '"x,y",1,4.0']


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (npy(np.zeros((2, 2, 2))), "shape (2, 2, 2)"),
        (npy(np.zeros((2, 2), complex)), "complex128"),
        (npy(np.array([[1, None]])), "type object"),
        (npy(np.array([[1, 2], [3, np.nan]])), "row 2, column 2: NaN"),
        (npy(POINTS)[:-1], "cut short"),
        (npy(POINTS) * 2, "more follows its array"),
        (npy(POINTS).replace(b"shape", b"sh(pe"), "header is damaged"),
        (b"PK\x03\x04" + bytes(40), "save the table as CSV"),
        (bytes(range(256)), "no column of numbers"),
        (b"", "no rows of numbers"),
        (b"cost,mass\n", "no rows of numbers"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused_with_the_cause(cli, content, cause):
    assert cause in cli("reduce in", content).refusal()


def test_the_numeric_columns_are_the_default_and_are_named(cli):
    result = cli("reduce in", DESIGNS)
    assert names_kept(result) == "abc"
    assert "objectives: cost (min), yield (min), mass (min); left out: name" in result.err


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ("--objectives cost,yield", "a"),
        ("--objectives 2,3", "a"),
        ("--objectives 3-4", "ac"),
        ("--objectives cost --objectives 3 --maximize yield", "ab"),
        ("--objectives yield,cost --maximize 3", "ab"),
        ("--objectives cost,yield --maximize all", "bc"),
    ],
)
def test_columns_are_picked_by_name_or_number(cli, options, kept):
    assert names_kept(cli(f"reduce in {options}", DESIGNS)) == kept


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--objectives price", "the names are name, cost, yield, mass"),
        ("--objectives 0", "run from 1 to 4"),
        ("--objectives cost,2", "twice"),
        ("--objectives cost --maximize mass", "mass is not one of the objectives"),
    ],
)
def test_a_wrong_column_is_misuse(cli, options, cause):
    assert cause in cli(f"reduce in {options}", DESIGNS).refusal(2)


def test_two_columns_of_one_name_need_a_number(cli):
    assert "columns 1, 2 are all 'f'" in cli("reduce in --maximize f", "f,f,g\n1,2,3\n").refusal(2)


@pytest.mark.parametrize("table", [",a,b\n0,5,5\n1,1,1\n", '"a" "b"\n"1" 5 5\n"2" 1 1\n'])
def test_the_row_index_of_pandas_or_r_is_no_objective(cli, table):
    assert cli("reduce in", table).lines == table.splitlines()[::2]


@pytest.mark.parametrize("table", ["seed,a\n7,1\n3,2\n", "n,a\n1,7\n2,3\n3,9\n4,8\n"])
def test_a_column_of_bookkeeping_gets_a_warning(cli, table):
    assert f"{table.split(',')[0]} may not be an objective" in cli("reduce in", table).err


def test_later_files_are_matched_by_name_and_written_like_the_first(cli, write):
    write("second", "B;name;A\n0,5;x,y;7,5\n9;z;9\n")
    write("empty", "")
    result = cli("reduce empty in second", "name,a,b\nw,1.5,2.5\n")
    assert result.lines == ["name,a,b", "w,1.5,2.5", '"x,y",7.5,0.5']
    assert "empty has no rows" in result.err


def test_files_with_other_columns_are_refused(cli, write):
    write("second", "a,c\n1,2\n")
    assert "its columns are a, c, but" in cli("reduce in second", "a,b\n1,2\n").refusal()
