"""Takes times in turns, so that a busy minute hits all runs alike, and prints them as Markdown."""
from collections.abc import Callable, Mapping
from statistics import median
from typing import Any

Run = Callable[[], tuple[float, Any]]


def in_turns(runs: Mapping[Any, Run], rounds: int) -> dict[Any, tuple[float, Any]]:
    """The median seconds of each run, and its last other result."""
    results = [{name: run() for name, run in runs.items()} for _ in range(rounds)]
    return {name: (median(result[name][0] for result in results), results[-1][name][1]) for name in runs}


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n## {title}\n")
    row(*columns)
    row(*["---"] * len(columns))
