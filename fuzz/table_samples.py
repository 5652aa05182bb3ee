"""Random tables whose contents are known, and damage to do to them."""

import csv
import io
import json
import random
from dataclasses import dataclass

import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq

_LABELS = ["a", "design B", "x,y", 'say "hi"', "é;ü", "two\nlines", "=1+1", "v1.2", "", "n|m"]
_LABELS += ["2024-01-31", "run 7", "#1", "t\tu"]
_NAMES = ["cost", "mass (kg)", "f1", "f2", "Größe", "yield, net", "t", "CO2", "note"]
_TITLES = ["Results", "Results of the third run", "# made by a solver", "Exported 2024-01-31 12:00"]
_PIECES = [bytes([byte]) for byte in b"\",;\t |#\r\n.-+eEdD019\0\x1a\xff\xe9'"]
_PIECES += [b'""', b"\r\n", b"\n\n", b"nan", b"inf", b"1e999", b"#N/A", b"sep=;\n", b",000"]
_PIECES += [piece.encode() for piece in ("\ufeff", "\xa0", "\u2212", "\uff11", "Total", "-100")]
_PIECES += [piece.encode() for piece in ("% ", "//", "%", "$", " ± 1", "**", "|-|", "{", "[", "]")]
_PIECES += [b"```\n", b"Average", b"max", b" jump", b"0:01:30", b"...", b" *", b" =\n"]


@dataclass(frozen=True)
class Table:
    text: str
    delimiter: str
    decimal: str
    names: list[str]
    rows: list[list[str]]
    """As they are before any decimal comma."""
    objectives: list[int]

    def front(self) -> list[list[float]]:
        points = [[float(row[c].replace("D", "e")) for c in self.objectives] for row in self.rows]
        return [
            point
            for n, point in enumerate(points)
            if point not in points[:n]
            and not any(p != point and all(map(float.__le__, p, point)) for p in points)
        ]


def random_number(rng: random.Random) -> str:
    value = rng.uniform(-1, 3) * 10.0 ** rng.choice([0, 0, 1, 3, 6, -3, rng.randint(-320, 307)])
    style = rng.choice(["", "", ".0f", ".2f", ".3f", ".18e", "g", ".4E"])
    text = format(value, style if abs(value) < 1e20 else "")
    return text.replace("E", rng.choice("ED"))


def random_table(rng: random.Random) -> Table:
    delimiter = rng.choice(",,;\t|  ")
    decimal = rng.choice(".,") if delimiter != "," or rng.random() < 0.2 else "."
    is_numeric = [True] * rng.randint(2, 4) + [False] * rng.choice([0, 0, 1, 2])
    rng.shuffle(is_numeric)
    blanks = delimiter == " "
    labels = ["a", "x,y", "v1.2", "é;ü", "2024-01-31", "=1+1"] if blanks else _LABELS
    rows = [
        [random_number(rng) if numeric else rng.choice(labels) for numeric in is_numeric]
        for _ in range(rng.choice([1, 2, 3, 5, 12]))
    ]
    names = rng.sample(_NAMES, len(is_numeric)) if rng.random() < 0.6 else []
    file, end = io.StringIO(), rng.choice(["\n", "\n", "\r\n", "\r"])
    if rng.random() < 0.2:
        file.write(rng.choice(_TITLES) + end * 2)
    quoting = csv.QUOTE_ALL if rng.random() < 0.1 else csv.QUOTE_MINIMAL
    for row in [names] * bool(names) + rows:
        line = io.StringIO()
        marked = zip(row, is_numeric, strict=True)
        cells = [cell.replace(".", decimal) if numeric else cell for cell, numeric in marked]
        csv.writer(line, delimiter=delimiter, quoting=quoting).writerow(cells)
        file.write(line.getvalue()[:-2] + end * rng.choice([1] * 9 + [2]))
    objectives = [column for column, numeric in enumerate(is_numeric) if numeric]
    return Table(file.getvalue(), delimiter, decimal, names, rows, objectives)


def random_array(rng: random.Random) -> bytes:
    values = np.array([[rng.random() for _ in range(3)] for _ in range(rng.randint(1, 6))])
    named = np.array([(a, b, "é") for a, b, _ in values], [("a", "f4"), ("b", ">f8"), ("c", "U2")])
    file = io.BytesIO()
    np.save(file, rng.choice([values, np.asfortranarray(values), (9 * values).astype("i2"), named]))
    return file.getvalue()


def in_another_format(rng: random.Random, table: Table) -> bytes:
    """The same table as Markdown, JSON, Parquet, a workbook or an .npz file."""
    names = table.names or [f"c{n}" for n in range(len(table.rows[0]))]
    rows = [
        [
            float(cell.replace("D", "e")) if n in table.objectives else cell
            for n, cell in enumerate(row)
        ]
        for row in table.rows
    ]
    records = [dict(zip(names, row, strict=True)) for row in rows]
    kind, file = (
        rng.choices(["md", "jsonl", "json", "pq", "npz", "xlsx"], [6, 6, 6, 4, 4, 1])[0],
        io.BytesIO(),
    )
    if kind == "md":
        cells = [names, ["---"] * len(names), *rows]
        texts = ([" ".join(str(cell).replace("|", "\\|").split()) for cell in row] for row in cells)
        return "".join(f"| {' | '.join(row)} |\n" for row in texts).encode()
    if kind == "jsonl":
        return "\n".join(map(json.dumps, records)).encode()
    if kind == "json":
        return json.dumps(records, indent=rng.choice([None, 1])).encode()
    if kind == "pq":
        pq.write_table(pa.Table.from_pylist(records), file, compression="none")
    elif kind == "npz":
        np.savez(file, **{name: [record[name] for record in records] for name in names})
    else:
        book = openpyxl.Workbook()
        for row in [names, *rows]:
            book.active.append(list(map(str, row)))
        for cell in (cell for row in book.active.iter_rows(min_row=2) for cell in row):
            cell.data_type = "n" if cell.column - 1 in table.objectives else "s"
        book.save(file)
    return file.getvalue()


def mutated(rng: random.Random, data: bytes, most_changes: int) -> bytes:
    for _ in range(rng.randint(0, most_changes)):
        at, other = rng.randint(0, len(data)), rng.randint(0, len(data))
        copied = data[other : other + rng.randint(1, 30)]
        piece = rng.choice([b"", rng.randbytes(1), copied, *rng.choices(_PIECES, k=4)])
        data = data[:at] + piece + data[at + rng.choice([0, 0, 0, 1, 1, 1, 3, 1000]) :]
    return data
