"""Fuzz the table reader. A find prints the seed that repeats it."""

import argparse
import contextlib
import csv
import gzip
import io
import itertools
import math
import operator
import random
import re
import tempfile
import time
import warnings
from collections import Counter
from dataclasses import replace
from pathlib import Path

from table_samples import in_another_format, mutated, random_array, random_number, random_table

from pareto_archive import Archive, _core
from pareto_archive._cli import main
from pareto_archive._cli.reading import sources

COMPARISONS = {"<": operator.lt, ">=": operator.ge, "=": operator.eq, "!=": operator.ne}
PLAIN_NUMBER = re.compile(r"(?ai)[-+]?((\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf|infinity|nan)")
# Where the reader differs from `csv` on purpose: comments, blanks beside quotes, text after them.
NOT_FOR_CSV = re.compile(r'#|%|//|[ \t]"|"[ \t]|\x1a|\ufeff|[\x1c-\x1f]')


def numbers(rng: random.Random, _: Path) -> str:
    """A plain number is what `float` says, and nothing else is read unless it can be respelled."""
    text = mutated(rng, random_number(rng).encode(), 2).decode(errors="replace")
    found = _core.table_number(text, ".")
    assert repr(found) == repr(_core.table_number(text.translate({44: 46, 46: 44}), ",")), text
    if PLAIN_NUMBER.fullmatch(text):
        overflows = math.isinf(float(text)) and "n" not in text.lower()
        assert repr(found) == repr(None if overflows else float(text)), text
        return "compared"
    if found is not None and text.isascii():
        plain = re.sub(r"[,'](?=\d{3})", "", text.strip(" \t\r\n\v\f\x1a"))
        plain = re.sub(r"[dD]|(?<=\d)(?=[-+]\d{3}$)", "e", plain)
        assert repr(found) == repr(float(plain)), text
        return "compared"
    return "refused"


def splitting(rng: random.Random, _: Path) -> str:
    """Cells are what `csv` or `str.split` says."""
    table = random_table(rng)
    data, delimiter = mutated(rng, table.text.encode(), 4), table.delimiter
    text = data.decode(errors="surrogateescape")
    try:
        found = [row[2] for row in _core.table_rows(data, delimiter, True, 10**6, 10**6)]
    except ValueError:
        found = None
    if NOT_FOR_CSV.search(text.replace(delimiter, ",")) or (delimiter == " " and '"' in text):
        return "no oracle"
    if delimiter == " ":
        rows = [re.findall(r"[^ \t]+", line) for line in re.split(r"[\r\n]", text)]
    else:
        try:
            rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True))
        except csv.Error:
            return "no oracle"
    assert found == [row for row in rows if "".join(row).strip()], data
    return "compared"


def chunking(rng: random.Random, _: Path) -> str:
    """Where the text is cut into blocks changes nothing."""
    table = random_table(rng)
    data, width = mutated(rng, table.text.encode(), 6), len(table.rows[0])
    header = [name.encode() for name in table.names]
    numbers = [(at, _core.TableColumn.numbers(table.decimal, True, "")) for at in table.objectives]
    widths = max(table.objectives) + 1, width, width + 1
    leading = [at in table.objectives for at in range(widths[0])] * rng.randrange(2)
    columns = [*numbers, (0, _core.TableColumn.matches(["a"])), (0, _core.TableColumn.types("."))]
    settings = widths, (leading, True), columns, len(numbers), [0], header
    reader = _core.TableFormat(table.delimiter, *settings)

    def read(cuts: list[int]) -> object:
        rows, breaks, left, line = [], set(), b"", 1
        for start, end in itertools.pairwise([0, *cuts, None]):
            try:
                block = reader.read(left := left + data[start:end], line, end is None)
            except ValueError as error:
                return str(error)
            breaks.update(len(rows) + row for row in block.after_gaps + block.after_comments)
            rows += [(block[n], block.line(n), p.tobytes()) for n, p in enumerate(block.values)]
            left, line = left[block.rest[0] :], block.rest[1]
        return rows, breaks, left

    assert read(sorted(rng.choices(range(len(data) + 1), k=20))) == read([]), data
    return "compared"


def known_tables(rng: random.Random, path: Path) -> str:
    """A table gives its true front, or is refused."""
    table = random_table(rng)
    data = table.text.encode(rng.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16", "utf-32"]))
    if rng.random() < 0.3:
        data = in_another_format(rng, table)
    status, _, told = _run(path, data, ["reduce", "--state", f"{path}.state"])
    if status:
        assert re.search(r"--(delimiter|decimal|header) ", told), (table.text, told)
        return "refused"
    found = Archive.load(f"{path}.state").points.tolist()
    Path(f"{path}.state").unlink()
    assert found == table.front(), (table.text, told)
    return "compared"


def limits(rng: random.Random, path: Path) -> str:
    """A limit gives the front of the rows that meet it, in any format."""
    table = random_table(rng)
    data = in_another_format(rng, table) if rng.random() < 0.5 else table.text.encode()
    column, sign = rng.choice(table.objectives), rng.choice(list(COMPARISONS))
    bound = float(rng.choice(table.rows)[column].replace("D", "e"))
    options = ["--objectives", ",".join(str(at + 1) for at in table.objectives)]
    options += [f"--where={column + 1}{sign}{bound!r}", "--state", f"{path}.state"]
    if _run(path, data, ["rank"])[0]:
        return "refused"
    status, _, told = _run(path, data, ["reduce", *options])
    assert status == 0, (table.text, told)
    found = Archive.load(f"{path}.state").points.tolist()
    Path(f"{path}.state").unlink()
    rows = [r for r in table.rows if COMPARISONS[sign](float(r[column].replace("D", "e")), bound)]
    assert found == replace(table, rows=rows).front(), (table.text, options, told)
    return "compared"


def damaged_files(rng: random.Random, path: Path) -> str:
    """Any bytes give a result or a message, which is the same however they arrive."""
    encoding = rng.choice(["utf-8"] * 6 + ["utf-16", "cp1252"])
    if rng.random() < 0.15:
        data = random_array(rng)
    elif rng.random() < 0.35:
        data = in_another_format(rng, random_table(rng))
    else:
        data = random_table(rng).text.encode(encoding, errors="replace")
    data = mutated(rng, data, 5)
    if is_packed := rng.random() < 0.1:
        data = mutated(rng, gzip.compress(data, mtime=0), 1)
    extras = [["--header", str(rng.randrange(4))], ["--objectives", "2,1"], ["--decimal", "comma"]]
    extras += [["--rule", "adaptive-grid", "--capacity", "20"], ["-o", f"{path}.tsv"], [str(path)]]
    extras += [["--skip-invalid"]] * 3
    extras += [["--by", "1"], ["--sets"], ["--violation", "2"], ["--keep-duplicates"]]
    extras += [["-o", f"{path}.{rng.choice(['md', 'json', 'jsonl', 'parquet', 'npz', 'xlsx'])}"]]
    extras += [["--where", rng.choice(["1>0", "2<=1", "1=a", "2!=x,y"])], ["--sort", "1"]] * 2
    command = rng.choice(["reduce", "reduce", "rank", "select -k 2"])
    argv = [*command.split(), *itertools.chain(*rng.sample(extras, rng.randrange(3)))]
    status, printed, told = _run(path, data, argv)
    assert status in (0, 1, 2), data
    assert "out of memory" not in told, data
    assert status == 0 or (not printed and path.name in told) or "--" in told, (data, told)
    usual, sources.CHUNK_BYTES = sources.CHUNK_BYTES, rng.randrange(1, 40)
    try:
        again = _run(path, data, argv)
    finally:
        sources.CHUNK_BYTES = usual
    assert again[:2] == (status, printed) or (is_packed and status), (data, argv)
    return "refused" if status else "read"


def _run(path: Path, data: bytes, argv: list[str]) -> tuple[int, str, str]:
    path.write_bytes(data)
    printed, told = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(told):
        status = main([*argv, str(path)])
    return status, printed.getvalue(), told.getvalue()


# The quick checks are repeated, so that each gets a like share of the time.
CHECKS = [numbers] * 20 + [splitting] * 10 + [chunking] * 6 + [known_tables, damaged_files] * 2
CHECKS += [limits]


def fuzz(first_seed: int, seconds: float, most_cases: float = math.inf) -> Counter[str]:
    """Run one case for each seed from `first_seed` on, and count how they ended."""
    counts: Counter[str] = Counter()
    end = time.process_time() + seconds
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("error")
        for seed in itertools.count(first_seed):
            check = CHECKS[seed % len(CHECKS)]
            try:
                outcome = check(random.Random(seed), Path(folder, "input"))
            except BaseException:
                print(f"repeat it with --seed {seed} --seconds 0")
                raise
            counts[f"{check.__name__}: {outcome}"] += 1
            if time.process_time() > end or counts.total() >= most_cases:
                break
    return counts


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="of CPU time")
    parser.add_argument("--seed", type=int, default=0, help="of the first case")
    options = parser.parse_args()
    for outcome, count in sorted(fuzz(options.seed, options.seconds).items()):
        print(f"{count:>9,} {outcome}")
