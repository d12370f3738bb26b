"""Models with many holes or many terminals, on one thread."""
import json
import math
import subprocess
from pathlib import Path
from time import perf_counter
from typing import Any

from problems import KONDRA, WORK
from tables import heading, row

HOLES, TRACES = 1000, 50


def problem_file(name: str, shapes: list[dict[str, object]]) -> Path:
    tables = ("[[shapes]]\n" + "".join(f"{key} = {json.dumps(value)}\n" for key, value in shape.items()) for shape in shapes)
    (WORK / name).write_text("format = 1\naccuracy = 1e-4\n" + "".join(tables))
    return WORK / name


def timed(file: Path, *flags: str) -> tuple[float, bool, Any]:
    """The seconds of the whole process, whether it reached its accuracy, and its report."""
    start = perf_counter()
    done = subprocess.run([KONDRA, "solve", file, *flags, "--threads=1", "--json"], check=False, capture_output=True)
    return perf_counter() - start, done.returncode == 0, json.loads(done.stdout)


def large_models(_: int) -> None:
    heading("Large models, to 1e-4", "model", "unknowns", "workspace, MB", "reached", "seconds")
    side = math.ceil(math.sqrt(HOLES))
    plate = problem_file("plate.toml", [{"rectangle": [-1, -1, side, side], "edges": ["a", "", "b", ""]},
                                        *({"circle": [*divmod(hole, side), 0.3], "hole": True} for hole in range(HOLES))])
    names = [f"t{trace}" for trace in range(TRACES)]
    bus = problem_file("bus.toml", [
        {"rectangle": [-3, 0, TRACES + 2, 6], "edges": ["ground", "", "", ""]},
        {"name": "board", "rectangle": [-3, 0, TRACES + 2, 0.5]},
        *({"name": name, "rectangle": [x - 0.25, 0.5, x + 0.25, 0.6], "hole": True} for x, name in enumerate(names))])
    across = ["--dirichlet=a=0", "--dirichlet=b=1", "--goal=flux:b", "--max-memory=500MB"]
    board = ["--conductivity=board=4.2", "--dirichlet=ground=0"]
    for title, file, flags in [
        (f"a plate with {HOLES:,} round holes", plate, across),
        ("the same, with bounds", plate, [*across, "--bounds"]),
        (f"the matrix of {TRACES} traces", bus, [*board, *(f"--terminal={name}" for name in names)]),
        ("one column of it, as a run of its own", bus, [*board, *(f"--dirichlet={name}={int(name == 't20')}" for name in names)]),
    ]:
        seconds, is_reached, report = timed(file, *flags)
        row(title, f"{report['unknowns']:,}", f"{report['workspace_bytes'] / 1e6:.0f}", "yes" if is_reached else "no", f"{seconds:.1f}")
