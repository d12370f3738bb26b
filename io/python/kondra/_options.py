"""The keywords of `solve`."""
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict

Group = str | int
Constant = float | str
Datum = Constant | Callable[[Any, Any], Any]
Path = str | PathLike[str]


class Options(TypedDict, total=False):
    """The keywords of `solve`, whose help explains each. They are the command line's options, with `_` for `-`."""

    source: Datum | Mapping[Any, Datum]
    conductivity: Constant | Mapping[Any, Constant]
    anisotropic: Sequence[Constant] | Mapping[Any, Sequence[Constant]]
    dirichlet: Mapping[Any, Datum]
    neumann: Mapping[Any, Datum]
    robin: Mapping[Any, tuple[Constant, Datum]]
    floating: Group | Iterable[Group] | Mapping[Any, Constant]
    periodic: Iterable[str | tuple[Group, Group] | tuple[Group, Group, Constant]] | Mapping[Any, Constant]
    contact: Mapping[Any, Constant]
    terminal: Group | Iterable[Group]
    open: Group | Iterable[Group]
    axisymmetric: bool
    torsion: bool
    impedance: bool
    bounds: bool
    set: Mapping[str, Constant]
    curves: Literal["follow", "straight"]
    remesh: bool | Literal["yes", "no"]
    levels: int
    accuracy: float
    goal: str | Iterable[str]
    degree: Literal[1, 2]
    kappa: float | Literal["auto"]
    tol: float
    max_iterations: int
    max_memory: float | str
    threads: int
    probe: Sequence[float] | Iterable[Sequence[float]]
    peak: Group | Iterable[Group]
    mean: Group | Iterable[Group]
    exact: Datum
    output: Path | Iterable[Path]
    compress: bool
    output_level: int
    draw_mesh: int
    view: Sequence[Constant]
    show: Literal["u", "field"]
    matrix: Path
    load: Path
    terminal_csv: Path
