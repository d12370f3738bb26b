"""The one rule by which arguments are read: whatever they are made of, they become built-in values or clean arrays."""
from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from typing import Any

import numpy as np
from numpy.lib.recfunctions import structured_to_unstructured
from numpy.typing import NDArray

from ._errors import WrongForm

# No value is nested deeper, and a list may hold itself.
DEEPEST = 16


def plain(value: Any, what: str, *, needs_order: bool = True, depth: int = DEEPEST) -> Any:
    """The value as text, numbers, paths, functions, lists and dicts with keys of text. `what` names it in errors."""
    if value is None or type(value) in (bool, int, float) or isinstance(value, str | PathLike):
        return value
    if depth == 0:
        raise WrongForm(f"{what}: the value is nested too deeply, or holds itself")
    if hasattr(value, "__geo_interface__") and not isinstance(value, Mapping):
        return _geometry(value.__geo_interface__, what)
    if is_mapping(value):
        return {key: plain(item, what, depth=depth - 1) for key, _, item in entries(value, what)}
    if callable(value):
        return _function(value, what)
    if hasattr(value, "__array__") or isinstance(value, memoryview):
        return plain(_checked(value, what, "biufOUTV").tolist(), what, depth=depth - 1)
    if isinstance(value, set | frozenset) and len(value) > 1 and needs_order:
        raise WrongForm(f"{what}: a set has no order, and here the order matters; give a list")
    if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray):
        return [plain(item, what, depth=depth - 1) for item in value]
    if hasattr(value, "__index__"):
        return int(value)
    if hasattr(value, "__float__"):
        return float(value)
    raise WrongForm(f"{what}: a value of the type {type(value).__name__} means nothing here")


def is_mapping(value: Any) -> bool:
    if isinstance(value, Mapping):
        return True
    has_keys = hasattr(value, "keys") and hasattr(value, "__getitem__")
    return has_keys and not hasattr(value, "__array__")


def _geometry(interface: Any, what: str) -> Any:
    """A feature's properties may be anything, so they stay behind."""
    if not is_mapping(interface):
        return plain(interface, what)
    parts = {key: interface[key] for key in ("type", "coordinates", "geometry", "geometries", "features") if key in interface}
    return {key: [_geometry(member, what) for member in part] if key in ("geometries", "features")
            else _geometry(part, what) for key, part in parts.items()}


def label(key: Any) -> tuple[str, int | None]:
    """A group's name as text, and its number if it is given by one."""
    if isinstance(key, numbers.Integral) and not isinstance(key, bool):
        return str(int(key)), int(key)
    if isinstance(key, tuple):
        return ",".join(label(part)[0] for part in key), None
    return str.__str__(key) if isinstance(key, str) else str(key), None


def entries(mapping: Any, what: str) -> list[tuple[str, int | None, Any]]:
    """Each key's label, with its value."""
    if not is_mapping(mapping):
        raise WrongForm(f"{what}: expected a mapping, such as a dict")
    found = [(*label(key), mapping[key]) for key in list(mapping.keys())]
    if len({name for name, _, _ in found}) < len(found):
        raise WrongForm(f"{what}: a group is given both by its number and by that number as text; give it once")
    return found


def _checked(value: Any, what: str, kinds: str) -> NDArray[Any]:
    if np.ma.is_masked(value):
        raise WrongForm(f"{what}: some entries are masked; fill them in, or leave them out")
    try:
        array = np.asarray(value)
    except ValueError:
        raise WrongForm(f"{what}: the rows differ in length") from None
    if array.dtype.kind not in kinds:
        hint = "; for a mask, give its indices, as numpy.flatnonzero makes them" * (array.dtype.kind == "b")
        raise WrongForm(f"{what}: expected real numbers, but found the dtype {array.dtype}{hint}")
    # These alone do not become floats in a list.
    return array.astype(float) if array.dtype.kind == "f" else array


def _has_truth(value: Any) -> bool:
    return any(map(_has_truth, value)) if isinstance(value, list) else isinstance(value, bool)


def reals(value: Any, what: str, *, needs_order: bool = True, takes_truth: bool = False) -> NDArray[np.float64]:
    """A new array of floats, aligned and in C's order. The fields of a record are a row."""
    if hasattr(value, "__array__") and np.asarray(value).dtype.names:
        value = structured_to_unstructured(value)
    if not hasattr(value, "__array__") or np.asarray(value).dtype.kind == "O":
        value = plain(value, what, needs_order=needs_order)
        # Among numbers, NumPy would take them for 0 and 1.
        value = np.array(True) if _has_truth(value) and not takes_truth else value
    return np.array(_checked(value, what, "biuf" if takes_truth else "iuf"), dtype=np.float64, order="C")


def rows(value: Any, what: str, width: int, *, needs_order: bool = True) -> NDArray[np.float64]:
    """Points may have a third column that holds one value, as Gmsh's z does."""
    array = reals(value, what, needs_order=needs_order)
    if array.size == 0 or (array.ndim == 1 and width == 1):
        return array.reshape(-1, width)
    if array.ndim == 2 and (array.shape[1] == width or (width == 2 and _is_flat(array))):
        return np.ascontiguousarray(array[:, :width])
    raise WrongForm(f"{what}: the shape is {array.shape}; give rows of {width} numbers")


def _is_flat(array: NDArray[np.float64]) -> bool:
    return array.shape[1] == 3 and bool((array[:, 2] == array[0, 2]).all())


def indices(value: Any, what: str, width: int, *, needs_order: bool = True) -> NDArray[np.uint32]:
    array = rows(value, what, width, needs_order=needs_order)
    wrong = array[~((array >= 0) & (array < 2**32) & (array == np.floor(array)))]
    if wrong.size:
        raise WrongForm(f"{what}: {wrong[0]:g} is no index; give whole numbers, counted from 0")
    return array.astype(np.uint32)


def _function(function: Callable[..., Any], what: str) -> Callable[..., Any]:
    def call(x: NDArray[np.float64], y: NDArray[np.float64]) -> NDArray[np.float64]:
        count = len(x)
        found = reals(function(x, y), f"what the function of {what} gave", takes_truth=True)
        if found.shape not in ((), (1,), (count,)):
            raise WrongForm(f"the function of {what} gave the shape {found.shape} for {count} points; give a value for each")
        return found if found.shape == (count,) else np.full(count, found.item())

    return call
