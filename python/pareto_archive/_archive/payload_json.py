"""Payloads as JSON text, for saved files. Decoding builds data and never runs code."""

import base64
import json
import math
import operator
from typing import Any

import numpy as np
from numpy.lib import format as npy

# Well inside what JSON readers allow, the Rust crate's among them.
_MAX_DEPTH = 48
_TAGS = {"$array": dict, "$scalar": dict, "$float": str, "$tuple": list, "$dict": list}
"""What each tag holds."""


class _UnsavableError(Exception):
    pass


def encode(member_id: int, payload: Any) -> str:
    """The payload as JSON. A one-key object such as `{"$tuple": ...}` is a tagged value."""
    try:
        return json.dumps(_tagged(payload, _MAX_DEPTH), separators=(",", ":"))
    except _UnsavableError as error:
        raise TypeError(
            f"the payload of id {member_id} holds {error}. save() takes JSON values and NumPy "
            "arrays; for other payloads, pickle the archive"
        ) from None


def decode(member_id: int, text: str) -> Any:
    """The inverse of `encode`."""
    try:
        return json.loads(text, object_hook=_untagged)
    except (
        ArithmeticError,
        LookupError,
        RecursionError,
        SyntaxError,
        TypeError,
        ValueError,
    ) as error:
        raise ValueError(
            f"cannot load the archive: the payload of id {member_id} is malformed ({error})"
        ) from None


def _tagged(value: Any, depth_left: int) -> Any:
    # Exact types, since a subclass would come back as something else.
    kind = type(value)
    if depth_left == 0:
        raise _UnsavableError(f"a cycle, or more than {_MAX_DEPTH} levels")
    if value is None or kind in (bool, int, str):
        return value
    if kind is float:
        return value if math.isfinite(value) else {"$float": repr(value)}
    if kind in (list, tuple):
        items = [_tagged(item, depth_left - 1) for item in value]
        return items if kind is list else {"$tuple": items}
    if kind is dict:
        if any(type(key) is not str for key in value):
            raise _UnsavableError("a dict with a key that is not a string")
        entries = {key: _tagged(item, depth_left - 1) for key, item in value.items()}
        return {"$dict": list(*entries.items())} if _is_tag(entries) else entries
    if kind in (np.ndarray, np.memmap):
        return {"$array": _array_fields(value)}
    if isinstance(value, np.generic):
        return {"$scalar": _array_fields(np.asarray(value))}
    raise _UnsavableError(f"a {kind.__name__}")


def _is_tag(entries: dict[str, Any]) -> bool:
    return len(entries) == 1 and next(iter(entries)) in _TAGS


def _array_fields(array: Any) -> dict[str, Any]:
    if array.dtype.hasobject:
        raise _UnsavableError("an array of objects")
    try:
        descr = npy.dtype_to_descr(array.dtype)
    except ValueError:
        # A view such as `table[["b", "a"]]` has its fields out of order in memory.
        from numpy.lib.recfunctions import repack_fields

        array = repack_fields(array, recurse=True)
        descr = npy.dtype_to_descr(array.dtype)
    if npy.descr_to_dtype(descr) != array.dtype:
        raise _UnsavableError(f"an array of {array.dtype}, which is not one of NumPy's own types")
    data = base64.b64encode(array.tobytes()).decode()
    return {"dtype": _tagged(descr, _MAX_DEPTH // 4), "shape": array.shape, "data": data}


def _untagged(entries: dict[str, Any]) -> Any:
    if not _is_tag(entries):
        return entries
    [(tag, content)] = entries.items()
    if not isinstance(content, _TAGS[tag]):
        raise TypeError(f"{tag} cannot hold {content!r}")
    if tag == "$float":
        return float(content)
    if tag == "$tuple":
        return tuple(content)
    if tag == "$dict":
        return dict([content])
    array = _array_from(content)
    return array if tag == "$array" else array[()]


def _array_from(content: dict[str, Any]) -> Any:
    dtype = npy.descr_to_dtype(content["dtype"])
    data = bytearray(base64.b64decode(content["data"], validate=True))
    shape = tuple(map(operator.index, content["shape"]))
    if dtype.hasobject or math.prod(shape) * dtype.itemsize != len(data):
        raise ValueError("an array's type, shape and data disagree")
    return np.ndarray(shape, dtype, buffer=data)
