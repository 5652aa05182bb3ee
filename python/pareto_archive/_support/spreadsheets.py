"""Keeping a spreadsheet from taking a cell's text for a formula."""

import re

from pareto_archive import _core

FORMULA = re.compile(r"\s*[-+=@]\s*\S")


def defused(text: str) -> str:
    """With an apostrophe in front, if a spreadsheet would take it for a formula."""
    return f"'{text}" if _is_formula(text) else text


def _is_formula(text: str) -> bool:
    if not FORMULA.match(text):
        return False
    number, _ = _core.table_quantity(text) or (text, "")
    return all(_core.table_number(number, mark) is None for mark in ".,")
