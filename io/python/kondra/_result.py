"""What a solve gives."""
from __future__ import annotations

import base64
import html
import json
import math
import tempfile
from collections.abc import Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


class Estimate(NamedTuple):
    """A limit under refinement, and how far off it may be.

    Where there is no limit, `value` is that of the finest level and `error` is infinite.
    """

    value: float
    error: float


class Probe(NamedTuple):
    """u and its gradient at a point."""

    u: Estimate
    gradient: tuple[Estimate, Estimate]


class Interval(NamedTuple):
    """The true value lies between these two."""

    lower: float
    upper: float


def _interval(ends: list[float] | None) -> Interval | None:
    return Interval(*ends) if ends else None


class Bounds:
    """The guaranteed intervals of a solve, named as in `Result`. `None` is for what has no bound.

    `proved` is false if an edge is curved, since the error of the quadrature is then only measured.
    """

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.proved: bool = data["proved"]
        self.energy, self.integral = _interval(data["energy"]), _interval(data["integral"])
        self.flux, self.floating, self.mean = ({group: _interval(ends) for group, ends in data[kind].items()}
                                               for kind in ("flux", "floating", "mean"))
        self.matrix = [[_interval(ends) for ends in row] for row in data["matrix"]]


class Result:
    """The numbers of a solve. `print` gives its summary, and a notebook its picture too.

    `flux`, `floating`, `mean` and `peak` are by group, as text; `probes` and `matrix` are in the order given.
    `bounds` is there if it was asked for.
    `data` holds all that `kondra solve --json` prints. The mesh is not kept: the first use of `points`,
    `triangles` or `u`, and the picture, solve again, and so call your functions again.
    """

    def __init__(self, job: _native.Job, options: Mapping[str, object], report: _native.Report) -> None:
        self._job, self._options, self._report = job, options, report
        self.data: dict[str, Any] = json.loads(report.json())
        self.warnings: list[str] = self.data["warnings"]
        self.energy, self.integral = self._estimate("energy"), self._estimate("integral")
        self.min, self.max = self._estimate("min"), self._estimate("max")
        self.flux, self.floating = self._by_group("flux"), self._by_group("floating")
        self.mean, self.peak = self._by_group("mean"), self._by_group("peak")
        self.bounds = Bounds(self.data["bounds"]) if self.data["bounds"] else None
        self.probes = [self._probe(index) for index in range(len(self.data["probes"]))]
        terminals = range(len(self.data["matrix"]))
        self.matrix = [[self._estimate("matrix", row, column) for column in terminals] for row in terminals]

    def _estimate(self, *path: str | int) -> Estimate:
        found: list[Any] = [self.data, self.data["extrapolated"], self.data["estimated_error"]]
        for step in path:
            found = [part and part[step] for part in found]
        own, limit, error = found
        own = own["value"] if isinstance(own, dict) else own
        return Estimate(math.inf if own is None else own, math.inf) if limit is None else Estimate(limit, error)

    def _by_group(self, kind: str) -> dict[str, Estimate]:
        return {group: self._estimate(kind, group) for group in self.data[kind]}

    def _probe(self, index: int) -> Probe:
        by_x, by_y = (self._estimate("probes", index, "gradient", axis) for axis in (0, 1))
        return Probe(self._estimate("probes", index, "u"), (by_x, by_y))

    def _again(self, output: list[Path], keep_field: bool) -> _native.Report:
        """The same solve, without its files."""
        options = {**self._options, "output": output, "terminal_csv": None, "matrix": None, "load": None}
        if self._options.get("remesh") is None and (self._options.get("matrix") or self._options.get("load")):
            options["remesh"] = False
        report = self._job.solve(options, keep_field)
        if json.loads(report.json())["integral"] != self.data["integral"]:
            raise _native.Error("solving again gave another result, as when a function reads a variable that has "
                                "changed since; ask for the field or the picture right after the solve")
        return report

    @cached_property
    def _field(self) -> tuple[NDArray[np.float64], NDArray[np.uint32], NDArray[np.float64]]:
        return self._again([], keep_field=True).field()

    @property
    def points(self) -> NDArray[np.float64]:
        """The nodes of the finest mesh, or of the output level."""
        return self._field[0]

    @property
    def triangles(self) -> NDArray[np.uint32]:
        """Its triangles, as indices into `points`. A quadratic element comes as four."""
        return self._field[1]

    @property
    def u(self) -> NDArray[np.float64]:
        """The solution at `points`."""
        return self._field[2]

    @cached_property
    def png(self) -> bytes:
        """A picture of u; empty if the solve did not converge."""
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "u.png"
            self._again([file], keep_field=False)
            return file.read_bytes() if file.exists() else b""

    def __repr__(self) -> str:
        return str(self._report)

    def _repr_html_(self) -> str:
        picture = base64.b64encode(self.png).decode()
        return f'<pre>{html.escape(repr(self))}</pre><img width="500" alt="u" src="data:image/png;base64,{picture}">'
