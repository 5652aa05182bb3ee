"""Names for the types in signatures.

Spelt out, one of these fills a screen. So public signatures give them as strings, which `help()`
shows as they are, and which checkers and `typing.get_type_hints` still resolve.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
PointLike: TypeAlias = ArrayLike | Iterable[float] | Mapping[Any, Any]
PointsLike: TypeAlias = ArrayLike | Iterable[PointLike]
Maximize: TypeAlias = bool | Iterable[bool] | str | Iterable[str] | Mapping[Any, bool | str]
Objectives: TypeAlias = Hashable | Iterable[Hashable] | Mapping[Any, str]
Violations: TypeAlias = ArrayLike | Iterable[Any] | Hashable
Groups: TypeAlias = ArrayLike | Iterable[Hashable] | Hashable
OnInvalid: TypeAlias = Literal["raise", "skip"]
