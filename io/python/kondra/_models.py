"""The ways to make a model."""
from __future__ import annotations

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any, Protocol

from numpy.typing import ArrayLike

from . import _native
from ._convert import entries, indices, is_mapping, plain, rows
from ._native import Model


class Geometry(Protocol):
    @property
    def __geo_interface__(self) -> Any: ...


Shape = Mapping[str, Any] | Geometry


def read(path: str | PathLike[str]) -> Model:
    """Reads a Gmsh mesh or .geo script, a .poly file, WKT or a list of points.

    Gmsh runs a script, which can run any command. To set its parameters, give `solve` its path.
    """
    return _native.read(path)


def shapes(shapes: Shape | Iterable[Shape], parameters: Mapping[str, float | str] | None = None) -> Model:
    """Draws a model from the shapes of a problem file. Later shapes cover earlier ones, and arcs are exact.

    A shape is a dict with one of `rectangle`, `circle`, `polygon`, `line`, `point` and `geometry`, and perhaps
    `name`, `hole` and `edges`. A geometry is anything with `__geo_interface__`, such as a polygon of shapely's;
    it may also stand for a shape by itself. Numbers may be formulas in the `parameters`.
    """
    def table(index: int, shape: Any) -> Any:
        return plain({"geometry": shape} if hasattr(shape, "__geo_interface__") else shape, f"shape {index}")

    given: Any = shapes
    is_several = isinstance(given, Iterable) and not is_mapping(given) and not hasattr(given, "__geo_interface__")
    tables = [table(index, shape) for index, shape in enumerate(given if is_several else [given])]
    return _native.shapes(tables, {"parameters": plain(parameters, "`parameters`")})


def polygon(corners: ArrayLike | Iterable[ArrayLike]) -> Model:
    """The polygon with these corners. Its edges are the groups 1, 2 and so on."""
    return _native.polygon(rows(corners, "`corners`", 2))


def mesh(points: ArrayLike, triangles: ArrayLike, *, curves: Mapping[Any, ArrayLike] | None = None,
         regions: Mapping[Any, ArrayLike] | None = None, nodes: Mapping[Any, ArrayLike] | None = None) -> Model:
    """A mesh from arrays, with indices that count from 0. All its edges are straight.

    `curves` names arrays of edges, `regions` of triangles' indices, and `nodes` of points' indices. A key that is
    an integer is the group's number. A group with a name is numbered by its position, from 1, if that number is free.
    """
    def groups(given: Any, keyword: str, width: int) -> Any:
        return [(name, number, indices(members, f"`{keyword}`, group {name}", width, needs_order=False))
                for name, number, members in entries({} if given is None else given, f"`{keyword}`")]

    return _native.mesh(rows(points, "`points`", 2), indices(triangles, "`triangles`", 3),
                        groups(curves, "curves", 2), groups(regions, "regions", 1), groups(nodes, "nodes", 1))
