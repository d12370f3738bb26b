"""What a solve gives."""
from __future__ import annotations

import base64
import html
import json
import math
import tempfile
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._convert import reals
from ._errors import WrongForm
from ._numbers import ByGroup, Estimate, Interval, Numbers, Probe


def _entry(tree: Any, path: tuple[str | int, ...]) -> Any:
    for step in path:
        tree = tree and tree[step]
    return tree


class Bounds(Numbers[Interval | None]):
    """The guaranteed intervals of a solve, named as in `Result`. `None` is for what has no bound.

    `proved` is false if an edge is curved, since the error of the quadrature is then only measured.
    """

    def __init__(self, data: dict[str, Any]) -> None:
        super().__init__(data, lambda *path: (ends := _entry(data["bounds"], path)) and Interval(*ends))
        self.proved: bool = data["bounds"]["proved"]

    def __repr__(self) -> str:
        return f"Bounds({', '.join(f'{name}={entry}' for name, entry in vars(self).items() if entry or name == 'proved')})"


class Result(Numbers[Estimate]):
    """The numbers of a solve, and its solution. `print` gives its summary, and a notebook its picture too.

    `flux`, `floating`, `mean` and `peak` are by group; `probes` and `matrix` are in the order given. `bounds` and
    `line` are there if they were asked for. `data` holds all that `kondra solve --json` prints.

    It owns the solution, in about 8 bytes a node, and never solves again. If all data are zero, that is the
    solution with the first terminal at 1. It can be pickled.
    """

    def __init__(self, text: str, summary: str, solution: _native.Solution | bytes) -> None:
        self._summary, self._solution = summary, _native.Solution(solution) if isinstance(solution, bytes) else solution
        self.data: dict[str, Any] = json.loads(text)
        super().__init__(self.data, self._estimate)
        self.warnings: list[str] = self.data["warnings"]
        self.min, self.max = self._estimate("min"), self._estimate("max")
        self.peak = ByGroup({group: self._estimate("peak", group) for group in self.data["peak"]})
        self.probes = [self._probe(index) for index in range(len(self.data["probes"]))]
        self.bounds = Bounds(self.data) if self.data["bounds"] else None

    def _estimate(self, *path: str | int) -> Estimate:
        own, limit, error = (_entry(tree, path)
                             for tree in (self.data, self.data["extrapolated"], self.data["estimated_error"]))
        own = own["value"] if isinstance(own, dict) else own
        return Estimate(math.inf if own is None else own, math.inf) if limit is None else Estimate(limit, error)

    def _probe(self, index: int) -> Probe:
        by_x, by_y = (self._estimate("probes", index, "gradient", axis) for axis in (0, 1))
        return Probe(self._estimate("probes", index, "u"), (by_x, by_y))

    def _sample(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        axes = reals(x, "`x`"), reals(y, "`y`")
        try:
            points = np.stack(np.broadcast_arrays(*axes), axis=-1)
        except ValueError:
            raise WrongForm(f"`x` and `y` have the shapes {axes[0].shape} and {axes[1].shape}; give them one") from None
        return self._solution.sample(np.ascontiguousarray(points.reshape(-1, 2))).reshape(*points.shape[:-1], 3)

    def at(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """u at points, in the shape to which x and y broadcast; NaN outside the domain.

        These are the finest level's own values. For a value with its error, give `solve` a `probe`.
        """
        return self._sample(x, y)[..., 0].copy()[()]

    def gradient_at(self, x: ArrayLike, y: ArrayLike) -> NDArray[np.float64]:
        """The gradient likewise. As from `numpy.gradient`, its parts come first: `by_x, by_y = gradient_at(x, y)`."""
        return np.moveaxis(self._sample(x, y)[..., 1:], -1, 0).copy()

    @cached_property
    def _mesh(self) -> tuple[NDArray[np.float64], NDArray[np.uint32]]:
        points, triangles, _ = self._solution.field()
        return points.reshape(-1, 2), triangles.reshape(-1, 3)

    @property
    def points(self) -> NDArray[np.float64]:
        """The nodes of the finest mesh, or of the output level."""
        return self._mesh[0]

    @property
    def triangles(self) -> NDArray[np.uint32]:
        """Its triangles, as indices into `points`. A quadratic element comes as four."""
        return self._mesh[1]

    @cached_property
    def u(self) -> NDArray[np.float64]:
        """The solution at `points`."""
        return self._solution.field()[2]

    def write(self, path: str | PathLike[str], *, view: ArrayLike | None = None,
              show: Literal["u", "field"] | None = None) -> None:
        """Writes a file as `output` would have, by its extension. `view` and `show` override those of the solve."""
        corners = None if view is None else reals(view, "`view`")
        if corners is not None and corners.shape != (4,):
            raise WrongForm("`view`: expected x and y of two opposite corners, such as (-1, 0, 1, 2)")
        if show not in (None, "u", "field"):
            raise WrongForm('`show`: expected "u" or "field"')
        self._solution.write(path, None if corners is None else corners.tolist(), None if show is None else show == "field")

    @cached_property
    def png(self) -> bytes:
        """Its picture."""
        with tempfile.TemporaryDirectory() as folder:
            self.write(file := Path(folder) / "u.png")
            return file.read_bytes()

    def __reduce__(self) -> tuple[Any, ...]:
        return Result, (json.dumps(self.data), self._summary, self._solution.stored())

    def __repr__(self) -> str:
        return self._summary

    def _repr_html_(self) -> str:
        picture = base64.b64encode(self.png).decode()
        return f'<pre>{html.escape(repr(self))}</pre><img width="500" alt="u" src="data:image/png;base64,{picture}">'
