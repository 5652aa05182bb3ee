"""The forms in which users say which objectives are maximised."""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from pareto_archive._input import frames
from pareto_archive._input.labels import Labels, as_labels

ByName: TypeAlias = Labels | dict[Hashable, bool]

_WORDS = dict.fromkeys(["min", "minimize", "minimise"], False)
_WORDS |= dict.fromkeys(["max", "maximize", "maximise"], True)


def split_maximize(maximize: Any) -> tuple[Any, ByName | None]:
    """`maximize` as flags by position, for the core to check; or False, and what goes by name."""
    if isinstance(maximize, bool):
        return maximize, None
    if (series := frames.as_series(maximize)) is not None:
        items, labels = frames.cells_of(series).tolist(), frames.labels_of(series)
        is_by_label = labels and len(set(labels)) == len(items) and not _are_names(items)
        maximize = dict(zip(labels or (), items, strict=True)) if is_by_label else items
    if isinstance(maximize, Mapping):
        flags = [_flag(label, value) for label, value in maximize.items()]
        return False, dict(zip(as_labels(maximize), flags, strict=True)) or None
    if isinstance(maximize, np.ndarray):
        maximize = maximize.tolist()
    if not isinstance(maximize, Iterable):
        return maximize, None
    items = [maximize] if isinstance(maximize, str) else list(maximize)
    return (False, as_labels(items) or None) if _are_names(items) else (items, None)


def split_objectives(objectives: Any, name: str) -> tuple[Any, dict[Hashable, bool] | None]:
    """Some names, and whether each is maximised if they came as a mapping to "min" or "max"."""
    is_series = frames.index_of(objectives) is not None and objectives.ndim == 1
    if is_series and len(objectives) and all(_word(value) in _WORDS for value in objectives):
        objectives = objectives.to_dict()
    if not isinstance(objectives, Mapping):
        return objectives, None
    for label, value in objectives.items():
        if _word(value) not in _WORDS:
            raise ValueError(f'{name} must give {label!r} "min" or "max", not {value!r}')
    flags = [_WORDS[_word(value)] for value in objectives.values()]
    return list(objectives), dict(zip(as_labels(objectives), flags, strict=True))


def check_agreement(stated: dict[Hashable, bool], flags: Any, other: str) -> None:
    """Refuse flags that differ from the directions in a mapping. Both are in the same order."""
    each = [flags] * len(stated) if isinstance(flags, bool | np.bool_) else flags
    if len(each) != len(stated):
        raise ValueError(f"maximize has length {len(each)}, but must have length {len(stated)}")
    for (label, is_maximized), flag in zip(stated.items(), each, strict=True):
        if is_maximized != flag:
            raise ValueError(
                f"the mapping says {'max' if is_maximized else 'min'!r} for {label!r}, but {other} "
                f"{'maximises' if flag else 'minimises'} it; give the directions in one place"
            )


def _are_names(items: list[Any]) -> bool:
    """A number is never a name here, as `[0, 1]` could equally be flags or positions."""
    return all(isinstance(item, str | tuple) for item in items)


def _word(direction: Any) -> str:
    return direction.lower() if isinstance(direction, str) else ""


def _flag(label: Hashable, value: Any) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if _word(value) not in _WORDS:
        raise TypeError(f'maximize must give {label!r} True, False, "min" or "max", not {value!r}')
    return _WORDS[_word(value)]
