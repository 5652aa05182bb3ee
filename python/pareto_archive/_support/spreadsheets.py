"""Keeping a spreadsheet from taking a cell's text for a formula."""

import re

from pareto_archive import _core

FORMULA = re.compile(r"\s*[-+=@]\s*\S")


def defused(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take it for a formula."""
    is_formula = FORMULA.match(text) and not any(is_number(text, mark) for mark in ".,")
    return f"'{text}" if is_formula else text


def is_number(cell: str, decimal: str) -> bool:
    """With any unit."""
    number, _ = _core.table_quantity(cell) or (cell, "")
    return any(_core.table_number(text, decimal) is not None for text in (cell, number))
