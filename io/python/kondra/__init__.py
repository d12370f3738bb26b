"""Solves -div(k grad u) = f on a 2D domain, and tells how many digits to trust.

>>> import kondra
>>> result = kondra.solve(kondra.polygon([(0, 0), (1, 0), (1, 1), (0, 1)]), torsion=True, accuracy=1e-6)
>>> round(result.energy.value, 6)
0.140577
"""
from __future__ import annotations

import atexit
import warnings
from os import PathLike
from typing import TYPE_CHECKING

from . import _native
from ._native import Error, Model, mesh, polygon, read
from ._options import Options
from ._result import Bounds, Estimate, Interval, Probe, Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["Bounds", "Caution", "Error", "Estimate", "Interval", "Model", "Options", "Probe", "Result", "Unfinished",
           "mesh", "polygon", "read", "solve"]
__version__ = _native.VERSION

# A job that Ctrl-C has left behind may still be writing.
atexit.register(_native.discard_pending_files)


class Unfinished(Error):
    """The solve did not converge, or did not reach its accuracy. `result` is the best that it found."""

    result: Result


class WrongForm(Error, TypeError, ValueError, OverflowError):
    """A keyword's value has no form that it takes."""


class Caution(UserWarning):
    """Something to know before trusting a result."""


def solve(model: Model | str | PathLike[str], /, **options: Unpack[Options]) -> Result:
    """Solves on a model, a mesh, polygon or .geo file, or a problem file, which the `Options` override.

    Gmsh runs a .geo script, which can run any command: open only those that you trust.

    Raises `Error` if the input is refused, and passes on what a function of yours raises.
    """
    job = _native.Job(model, options)
    report = job.solve(options, False)
    # A sweep may change its dicts before the field is asked for.
    kept = {key: value.copy() if isinstance(value, dict | list) else value for key, value in options.items()}
    result = Result(job, kept, report)
    for warning in result.warnings:
        warnings.warn(warning, Caution, stacklevel=2)
    if report.shortfall is not None:
        error = Unfinished(report.shortfall)
        error.result = result
        raise error
    return result
