"""The order of the gallery."""

from pathlib import Path

ORDER = [
    "nsga2_grid",
    "rules_side_by_side",
    "trials_to_one_choice",
    "best_twenty_rows",
    "faster_sms_emoa",
    "many_objectives",
    "failed_evaluations",
    "grid_adapts",
    "grid_never_settles",
]


def position(script: str) -> int:
    """A script that is not listed comes last."""
    name = Path(script).stem
    return ORDER.index(name) if name in ORDER else len(ORDER)
