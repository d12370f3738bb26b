"""Prints how kondra's time grows for ten times the input, as Markdown. It needs only Python and a release build."""

import argparse
import math
import subprocess
from collections.abc import Callable
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage
from statistics import median
from tempfile import TemporaryDirectory

Point = tuple[float, float]
# Writes the files for a size into the folder, and returns the command line.
Case = Callable[[Path, int], list[str]]
# A group that does not exist ends the run once the input is read.
READ_ONLY = ["--dirichlet", "none=0"]


def circle(count: int, radius: float = 1) -> list[Point]:
    angles = (math.tau * k / count for k in range(count))
    return [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]


def write_outline(folder: Path, count: int) -> None:
    rows = (f'"BM #{k}, north",{x},{y}\n' for k, (x, y) in enumerate(circle(count)))
    (folder / "outline.csv").write_text("name,x,y\n" + "".join(rows))


def solve_problem(folder: Path, corners: int, settings: str) -> list[str]:
    write_outline(folder, corners)
    (folder / "problem.toml").write_text(f'format = 1\nmesh = "outline.csv"\nlevels = 2\n{settings}')
    return ["solve", "problem.toml"]


def groups(folder: Path, count: int) -> list[str]:
    return solve_problem(folder, count, "source = 1\n[dirichlet]\n" + "".join(f"{k + 1} = 0\n" for k in range(count)))


def probes(folder: Path, count: int) -> list[str]:
    return solve_problem(folder, 2 * count, f"probes = {[list(point) for point in circle(count, 0.9)]}\n")


def points(folder: Path, count: int) -> list[str]:
    write_outline(folder, count)
    return ["info", "outline.csv", *READ_ONLY]


def table_rows(folder: Path, count: int) -> list[str]:
    """A fault in the last row ends the run before the outline is meshed."""
    write_outline(folder, count)
    with (folder / "outline.csv").open("a") as table:
        table.write("last,0,#N/A\n")
    return ["info", "outline.csv"]


def refused_points(folder: Path, count: int) -> list[str]:
    (folder / "outline.txt").write_text("0.125 0.375\n" * count)
    return ["info", "outline.txt"]


def comb(folder: Path, teeth: int) -> list[str]:
    """A Gmsh mesh of a slanted comb whose teeth are as long as its back."""
    nodes = [(x + 0.3 * y, y) for y in (-1, 0, teeth) for x in range(2 * teeth)]
    width = 2 * teeth
    squares = [*range(1, width), *range(width + 1, 2 * width, 2)]
    triangles = [t for k in squares for t in ((k, k + 1, k + width + 1), (k, k + width + 1, k + width))]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", str(len(nodes))]
    lines += [f"{k} {x} {y} 0" for k, (x, y) in enumerate(nodes, 1)]
    lines += ["$EndNodes", "$Elements", str(len(triangles))]
    lines += [f"{k} 2 0 {a} {b} {c}" for k, (a, b, c) in enumerate(triangles, 1)]
    (folder / "comb.msh").write_text("\n".join([*lines, "$EndElements\n"]))
    return ["info", "comb.msh", *READ_ONLY]


# Each with its smaller size, and the words of the refusal that ends it, if any.
CASES: dict[str, tuple[Case, int, str]] = {
    "groups": (groups, 1_000, ""),
    "probes": (probes, 500, ""),
    "points": (points, 5_000, "no group"),
    "table-rows": (table_rows, 100_000, "#N/A"),
    "refused-points": (refused_points, 2_100_000, "over the limit"),
    "comb": (comb, 5_000, "no group"),
}


def seconds(command: list[str], folder: Path, refusal: str) -> float:
    """The processor's time, which other work on the machine disturbs less than the clock's."""
    before = getrusage(RUSAGE_CHILDREN)
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    after = getrusage(RUSAGE_CHILDREN)
    assert done.returncode == bool(refusal) and refusal in done.stderr, done.stderr
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kondra", type=Path, default=Path(__file__).parents[2] / "target/release/kondra")
    parser.add_argument("--only", choices=CASES, action="append", help="one case; repeatable")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    print("| input | count | seconds | for ten times as many | ratio |\n|---|---|---|---|---|")
    for name in options.only or CASES:
        case, count, refusal = CASES[name]
        with TemporaryDirectory() as first, TemporaryDirectory() as second:
            sizes = {Path(first): count, Path(second): 10 * count}
            runs = {at: [str(options.kondra.resolve()), *case(at, size), "--threads", "1"] for at, size in sizes.items()}
            turns = [[seconds(command, at, refusal) for at, command in runs.items()] for _ in range(options.rounds)]
        small, large = map(median, zip(*turns, strict=True))
        print(f"| {name} | {count:,} | {small:.3f} | {large:.3f} | {large / small:.1f} |", flush=True)


if __name__ == "__main__":
    main()
