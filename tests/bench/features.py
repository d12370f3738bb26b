"""What curves, an axis, degree 2 and terminals cost, each beside its plain twin."""
import json
import subprocess
from itertools import count
from pathlib import Path
from typing import Any

from problems import KONDRA, L_ENERGY, TOP, WORK
from tables import Run, heading, in_turns, row

EXAMPLES = TOP / "examples"
TRACES = 8


def solve(file: Path, *flags: str) -> Run:
    def run() -> tuple[float, Any]:
        command = [str(KONDRA), "solve", str(file), *flags, "--threads=1", "--json"]
        report = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)
        return report["seconds"]["solve"], report
    return run


def for_each_unknown(name: str, own: Run, twin: Run, rounds: int) -> None:
    (seconds, report), (twin_seconds, twin_report) = in_turns({0: own, 1: twin}, rounds).values()
    ratio = seconds / report["unknowns"] / (twin_seconds / twin_report["unknowns"])
    row(name, f"{report['unknowns']:,}", f"{report['iterations']}, {twin_report['iterations']}", f"{ratio:.2f}")


def bus() -> Path:
    """Square traces in a row, inside a box. The box is group 1, and the traces are 2 and up."""
    boxes = [(0, 0, 2 * TRACES + 1, 3)] + [(2 * trace + 1, 1, 2 * trace + 2, 2) for trace in range(TRACES)]
    points = [point for a, b, c, d in boxes for point in [(a, b), (c, b), (c, d), (a, d)]]
    rows: list[tuple[float, ...]] = [(len(points), 2, 0, 0), *((n + 1, *point) for n, point in enumerate(points))]
    rows += [(len(points), 1), *((n + 1, n + 1, n // 4 * 4 + (n + 1) % 4 + 1, n // 4 + 1) for n in range(len(points)))]
    rows += [(TRACES,), *((n + 1, 2 * n + 1.5, 1.5) for n in range(TRACES))]
    (WORK / "bus.poly").write_text("".join(" ".join(map(str, cells)) + "\n" for cells in rows))
    return WORK / "bus.poly"


def terminals(rounds: int) -> None:
    file, traces, common = bus(), range(2, TRACES + 2), ["--dirichlet=1=0", "--levels=5"]
    runs = {0: solve(file, *common, *(f"--terminal={trace}" for trace in traces))}
    for driven in traces:
        runs[driven] = solve(file, *common, *(f"--dirichlet={trace}={int(trace == driven)}" for trace in traces))
    matrix, *columns = (seconds for seconds, _ in in_turns(runs, rounds).values())
    row(f"a matrix of {TRACES} terminals, over {TRACES} separate runs", "", "", f"{matrix / sum(columns):.2f}")


def time_to_h1_error(target: float, rounds: int) -> None:
    def first_within(degree: int) -> Run:
        runs = (solve(EXAMPLES / "lshape.msh", f"--degree={degree}", f"--levels={level}") for level in count(3))
        # The square of the error's norm is what the energy lacks.
        return next(run for run in runs if 1 - run()[1]["energy"] / L_ENERGY < target**2)

    (seconds, report), (linear, _) = in_turns({degree: first_within(degree) for degree in (2, 1)}, rounds).values()
    row(f"degree 2 over degree 1, to a relative H1 error of {target:g}", f"{report['unknowns']:,}", "", f"1/{linear / seconds:.0f}")


def features(rounds: int) -> None:
    heading("What each feature costs", "time", "unknowns", "CG, and the twin's", "ratio")
    poles = ["--dirichlet=inner=1", "--dirichlet=outer=0"]
    coax, spheres = (EXAMPLES / "coax.msh", *poles, "--levels=6"), (EXAMPLES / "spheres.msh", *poles, "--levels=7")
    for_each_unknown("a coaxial line, curved over straight", solve(*coax), solve(*coax, "--curves=straight"), rounds)
    for_each_unknown("spheres, over the same section in the plane", solve(*spheres, "--axisymmetric"), solve(*spheres), rounds)
    lshape = EXAMPLES / "lshape.msh"
    for_each_unknown("the L-shape, degree 2 over degree 1", solve(lshape, "--degree=2", "--levels=9"),
                     solve(lshape, "--levels=10"), rounds)
    time_to_h1_error(1e-3, rounds)
    terminals(rounds)
