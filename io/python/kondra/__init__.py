"""Solves -div(k grad u) = f on a 2D domain, and tells how many digits to trust.

>>> import kondra
>>> result = kondra.solve(kondra.polygon([(0, 0), (1, 0), (1, 1), (0, 1)]), torsion=True, accuracy=1e-6)
>>> round(result.energy.value, 6)
0.140577
"""
from __future__ import annotations

import atexit
import inspect
import re
import textwrap
import warnings
from os import PathLike
from typing import TYPE_CHECKING

from . import _native
from ._convert import plain
from ._errors import Caution, Unfinished, WrongForm
from ._models import mesh, polygon, read, shapes
from ._native import Error, Model
from ._numbers import ByGroup, Estimate, Interval, Line, Probe
from ._options import Options
from ._result import Bounds, Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["Bounds", "ByGroup", "Caution", "Error", "Estimate", "Interval", "Line", "Model", "Options", "Probe", "Result",
           "Unfinished", "WrongForm", "mesh", "polygon", "read", "shapes", "solve"]
__version__ = _native.VERSION

# Pickles then name no private module, which a later release could rename.
for _kind in Bounds, ByGroup, Caution, Estimate, Interval, Line, Probe, Result, Unfinished, WrongForm:
    _kind.__module__ = __name__

# A job that Ctrl-C has left behind may still be writing.
atexit.register(_native.discard_pending_files)

# The lists whose order means nothing, so that a set will do.
_UNORDERED = {"floating", "goal", "mean", "open", "output", "peak", "periodic"}


def solve(model: Model | str | PathLike[str], /, **options: Unpack[Options]) -> Result:
    """Solves on a model, a mesh, polygon or .geo file, or a problem file, which the keywords override.

    Gmsh runs a .geo script, which can run any command: open only those that you trust.

    Raises `Error` if the input is refused, and passes on what a function of yours raises.

    What takes a group takes a mapping by group, as in `dirichlet={"core": 1}`, and what is repeatable takes a list.
    A datum is a number, a formula, or a function of the arrays x and y. `Options` has the types of the keywords:
    """
    if not isinstance(model, Model | str | PathLike):
        raise WrongForm(f"solve() takes a Model or a path, not a {type(model).__name__}; `shapes` makes a Model")
    given = {key: plain(value, f"`{key}`", needs_order=key.removesuffix("s") not in _UNORDERED)
             for key, value in options.items()}
    text, summary, solution, shortfall = _native.solve(model, given)
    result = Result(text, summary, solution)
    for warning in result.warnings:
        warnings.warn(warning, Caution, stacklevel=2)
    if shortfall is not None:
        error = Unfinished(shortfall)
        error.result = result
        raise error
    return result


def _list_keywords() -> None:
    parameters, lines = [inspect.Parameter("model", inspect.Parameter.POSITIONAL_ONLY)], [inspect.getdoc(solve) or "", ""]
    for keyword, meaning in _native.keywords():
        parameters.append(inspect.Parameter(keyword, inspect.Parameter.KEYWORD_ONLY, default=None))
        meaning = re.sub(r"--([a-z-]+)", lambda flag: f"`{flag[1].replace('-', '_')}`", meaning.replace(" (solve only)", ""))
        lines += textwrap.wrap(meaning, 100, initial_indent=f"{keyword:16}", subsequent_indent=16 * " ")
    vars(solve)["__signature__"], solve.__doc__ = inspect.Signature(parameters), "\n".join(lines)


_list_keywords()
