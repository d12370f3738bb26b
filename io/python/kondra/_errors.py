"""What is raised, beside `Error`."""
from __future__ import annotations

from typing import TYPE_CHECKING

from ._native import Error

if TYPE_CHECKING:
    from ._result import Result


class Unfinished(Error):
    """The solve did not converge, or did not reach its accuracy. `result` is the best that it found."""

    result: Result


class WrongForm(Error, TypeError, ValueError, OverflowError):
    """An argument has no form that it takes, or could mean two things."""


class Caution(UserWarning):
    """Something to know before trusting a result."""
