"""Rows as text: as they came, or with another delimiter, or as Markdown or JSON."""

import decimal
import json
from dataclasses import replace
from typing import Any

from pareto_archive._cli.layout import BLANKS, JSON_STYLES, Layout, Row, Style
from pareto_archive._cli.outputs import suffix_of
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._cli.writing.result import Result, json_value
from pareto_archive._input.cells import text_of

STYLES: dict[str, Style] = {
    ".csv": "delimited",
    ".tsv": "delimited",
    ".md": "markdown",
    ".markdown": "markdown",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".json": "json",
}


def contents(result: Result, path: str) -> bytes:
    layout, source, suffix = result.layout, result.source, suffix_of(path)
    style = STYLES.get(suffix, layout.style)
    is_marked = source is not None and source.is_marked and style not in JSON_STYLES
    if is_marked:
        check_decoded([layout.header, *result.rows])
    target = replace(layout, delimiter=_delimiter_for(suffix, layout))
    if target == layout:
        is_declared = source is not None and source.is_declared and style == "delimited"
        found = [f"sep={layout.delimiter}"] * is_declared + lines(result, style)
    else:
        names = target.rejoined(layout.names, layout.header or "", layout)
        sets = [[target.restated(row, layout) for row in rows] for rows in result.sets]
        found = [names] * any(layout.names) + _parted(sets)
    text = "\n".join([*found, ""])
    # Without the mark, Excel would read it in a code page.
    encoding = "utf-8-sig" if is_marked and not text.isascii() else "utf-8"
    return text.encode(encoding, errors="surrogateescape")


def lines(result: Result, style: Style) -> list[str]:
    layout = result.layout
    if style in JSON_STYLES:
        check_decoded([layout.header, *result.rows])
        return _json_lines(result, style)
    if style == "markdown":
        return _markdown_lines(result)
    if style == "aligned" and all(map(_original, result.rows)):
        sets = [[_original(row) or row for row in rows] for rows in result.sets]
        return [*filter(None, [layout.original_header]), *_parted(sets)]
    return [layout.header or ""] * (layout.header is not None) + _parted(result.sets)


def _parted(sets: Any) -> list[str]:
    """The lines of all the sets, with an empty one between each two."""
    return [line for rows in sets if rows for line in ("", *rows)][1:]


def _original(row: str) -> str | None:
    return row.original if isinstance(row, Row) else None


def _delimiter_for(suffix: str, layout: Layout) -> str:
    if suffix == ".csv" and layout.delimiter in (BLANKS, "\t", "|"):
        return ";" if layout.decimal == "," else ","
    return "\t" if suffix == ".tsv" else layout.delimiter


def _markdown_lines(result: Result) -> list[str]:
    def line(cells: Any) -> str:
        texts = (" ".join(cell.replace("|", "\\|").split()) for cell in cells)
        return f"| {' | '.join(texts)} |"

    layout, came_so = result.layout, result.layout.style == "markdown"
    rule = ["---:" if c in layout.objectives else "---" for c in range(len(layout.names))]
    heading = (came_so and layout.original_header) or f"{line(layout.names)}\n{line(rule)}"
    # An empty line ends a table in Markdown, so each set gets the heading again.
    return _parted(
        [heading, *((came_so and _original(row)) or line(layout.cells(row)) for row in rows)]
        for rows in [rows for rows in result.sets if rows] or [[]]
    )


def _json_lines(result: Result, style: Style) -> list[str]:
    if style == "json":
        result = result.as_one_set()
    came_so = result.layout.style in JSON_STYLES
    originals = [_original(row) if came_so else None for row in result.rows]
    if not all(originals):
        names, has_names = result.distinct_names(), any(result.layout.names)
        records = (
            dict(zip(names, values, strict=True)) if has_names else values
            for values in zip(*result.typed_columns(), strict=True)
        )
        originals = [
            original or json.dumps(json_value(record), ensure_ascii=False, default=_as_json)
            for original, record in zip(originals, records, strict=True)
        ]
    if style == "json":
        return ["[", *filter(None, [",\n".join(f"  {text}" for text in originals)]), "]"]
    texts = iter(originals)
    return _parted([next(texts) for _ in rows] for rows in result.sets)


def _as_json(value: Any) -> Any:
    if isinstance(value, decimal.Decimal):
        return json_value(float(value))
    return value.total_seconds() if hasattr(value, "total_seconds") else text_of(value)
