"""The keywords of `solve`."""
from collections.abc import Callable, Iterable, Sequence
from os import PathLike
from typing import Any, Literal, TypedDict

Group = str | int
Constant = float | str
Datum = Constant | Callable[[Any, Any], Any]
Path = str | PathLike[str]


class Options(TypedDict, total=False):
    """The command line's options, with `_` for `-`; `kondra solve --help` explains each.

    What takes a group takes a dict by group, and what may be repeated takes a list. A datum is a
    number, a formula, or a function of the arrays x and y. Where groups overlap, the later holds.
    """

    source: Datum | dict[Any, Datum]
    conductivity: Constant | dict[Any, Constant]
    anisotropic: Sequence[Constant] | dict[Any, Sequence[Constant]]
    dirichlet: dict[Any, Datum]
    neumann: dict[Any, Datum]
    robin: dict[Any, tuple[Constant, Datum]]
    floating: Group | Iterable[Group] | dict[Any, Constant]
    periodic: Iterable[str | tuple[Group, Group] | tuple[Group, Group, Constant]] | dict[str, Constant]
    contact: dict[Any, Constant]
    terminal: Group | Iterable[Group]
    open: Group | Iterable[Group]
    axisymmetric: bool
    torsion: bool
    impedance: bool
    bounds: bool
    set: dict[str, Constant]
    curves: Literal["follow", "straight"]
    remesh: bool | Literal["yes", "no"]
    levels: int
    accuracy: float
    goal: str | Iterable[str]
    degree: Literal[1, 2]
    kappa: float | Literal["auto"]
    tol: float
    max_iterations: int
    max_memory: int | str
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
