"""Runs kondra and its peers in turns, and prints the medians as Markdown. Start it through `run`."""
import argparse
import itertools
import json
import subprocess
from time import perf_counter

import gmsh
import matplotlib.pyplot as plt
import peers
from binding import from_python
from features import features
from large import large_models
from problems import BRIDGE, L_ENERGY, WORK, Problem, aircraft, gmsh_lshape, lshape
from race import race
from tables import heading, in_turns, row

# The most unknowns that each peer is given: beyond them it takes minutes, or too much memory.
HYPRE_LIMIT, PYTHON_LIMIT = 4_000_000, 1_100_000
SOLVERS = ["kondra", "kondra, 2 threads", "hypre", "NGSolve multigrid", "NGSolve Cholesky", "scikit-fem, PyAMG", "stream"]


def kondra(problem, level, threads, *flags):
    def run():
        report = problem.kondra(level, "--threads", str(threads), *flags)
        return report["seconds"]["solve"], report
    return run


def compare(problem, level, rounds):
    report = problem.kondra(level)
    unknowns, wanted = report["unknowns"], {}
    runs = {"kondra": kondra(problem, level, 1), "kondra, 2 threads": kondra(problem, level, 2), "stream": peers.stream(unknowns)}
    if unknowns <= HYPRE_LIMIT:
        assembled = peers.Assembled(problem, level)
        runs["hypre"] = peers.hypre(assembled)
    if unknowns <= PYTHON_LIMIT:
        runs["NGSolve Cholesky"], runs["scikit-fem, PyAMG"] = peers.ngsolve_cholesky(assembled), peers.skfem_pyamg(assembled)
        if level > 0:
            runs["NGSolve multigrid"] = peers.ngsolve_multigrid(peers.Assembled(problem, 0), level)
            # Its mesh is another one, so it can agree only to the error of uniform refinement.
            wanted["NGSolve multigrid"] = 3e-3
    results = in_turns(runs, rounds)
    for name, (_, energy) in results.items():
        if isinstance(energy, float):
            assert abs(energy / report["energy"] - 1) < wanted.get(name, 1e-6), f"{name}: {energy} is not {report['energy']}"
    times = [f"{1e6 * results[name][0] / unknowns:.3g}" if name in results else "" for name in SOLVERS]
    ratio = f"{results['hypre'][0] / results['kondra'][0]:.1f}" if "hypre" in results else ""
    row(problem.name, level, f"{unknowns:,}", report["iterations"], f"{report['workspace_bytes'] / unknowns:.0f}", *times, ratio)


def usual_meshes(rounds):
    heading("Seconds on Gmsh's meshes of the L-shape, with kappa 0.2", "coarse triangles", "level", "unknowns", "CG", "bytes",
            "kondra", "hypre", "hypre / kondra", "gain from a second thread")
    for problem, level in [(gmsh_lshape(1000), 4), (gmsh_lshape(10_000), 3), (gmsh_lshape(300_000), 0), (lshape("0.2"), 10)]:
        problem.kappa = "0.2"
        runs = {1: kondra(problem, level, 1), 2: kondra(problem, level, 2), 0: peers.hypre(peers.Assembled(problem, level))}
        (one, report), (two, _), (hypre, energy) = in_turns(runs, 3 * rounds).values()
        assert abs(energy / report["energy"] - 1) < 1e-6, f"hypre: {energy} is not {report['energy']}"
        row(f"{report['triangles'] >> 2 * level:,}", level, f"{report['unknowns']:,}", report["iterations"],
            f"{report['workspace_bytes'] / report['unknowns']:.0f}", f"{one:.3g}", f"{hypre:.3g}", f"{hypre / one:.1f}", f"{one / two:.2f}")


def larger_meshes(rounds):
    heading("Ten times the coarse mesh, on one thread", "nodes", "level", "time", "workspace")
    for nodes, level in [(1000, 4), (10_000, 2), (100_000, 0)]:
        runs = {size: kondra(gmsh_lshape(size), level, 1) for size in (nodes, 10 * nodes)}
        (few, small), (many, large) = in_turns(runs, 3 * rounds).values()
        row(f"{nodes:,} to {10 * nodes:,}", level, f"{many / few:.1f}", f"{large['workspace_bytes'] / small['workspace_bytes']:.1f}")


def side_by_side(rounds):
    heading("Microseconds per unknown", "problem", "level", "unknowns", "CG", "bytes", *SOLVERS, "hypre / kondra")
    for problem, levels in [
        (lshape("0.1"), [9]), (lshape("auto"), [7, 9, 12]), (aircraft("auto"), [6, 8]), (BRIDGE, [5]),
        (gmsh_lshape(100_000), [0]),
    ]:
        for level in levels:
            compare(problem, level, rounds)


def thin_layers(rounds):
    """A wall of five layers, each 300 times as long as thick, with conductivities 1e4 apart."""
    points = [f"{2 * j + i + 1} {300 * i} {j} 0" for j in range(6) for i in range(2)]
    cells = [f"2 2 {1 + j % 2} 1 {2 * j + 1} {2 * j + 2} {2 * j + 4}" for j in range(5)]
    cells += [f"2 2 {1 + j % 2} 1 {2 * j + 1} {2 * j + 4} {2 * j + 3}" for j in range(5)]
    (WORK / "layers.msh").write_text("\n".join(
        ["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n12", *points, "$EndNodes\n$Elements\n10",
         *(f"{n} {cell}" for n, cell in enumerate(cells, 1)), "$EndElements\n"]))
    wall = Problem("five layers", WORK / "layers.msh")
    flags = ["--conductivity", "2=1e4", "--robin", "all=0.1,x", "--source", "1"]
    heading("Thin layers", "level", "unknowns", "CG", "microseconds per unknown", "over the L-shape's")
    for level in (6, 8, 10):
        results = in_turns({"wall": kondra(wall, level, 1, *flags), "L": kondra(lshape("0.2"), 10, 1)}, rounds)
        own, other = (1e6 * seconds / report["unknowns"] for seconds, report in results.values())
        report = results["wall"][1]
        row(level, f"{report['unknowns']:,}", report["iterations"], f"{own:.3g}", f"{own / other:.2f}")


def reading(rounds):
    def with_gmsh(file):
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        start = perf_counter()
        gmsh.open(str(file))
        seconds = perf_counter() - start
        gmsh.finalize()
        return seconds, None

    heading("Reading, with the mesh checks", "file", "kondra, s", "gmsh.open, s", "peak memory at level 0, MB")
    for nodes, binary in itertools.product((100_000, 1_000_000), (False, True)):
        problem = gmsh_lshape(nodes, binary)
        results = in_turns({"kondra": lambda own=problem: (own.kondra(0, "--threads", "1")["seconds"]["read"], None),
                            "gmsh": lambda own=problem: with_gmsh(own.file)}, rounds)
        times = (f"{seconds:.3g}" for seconds, _ in results.values())
        row(f"{nodes:,} nodes, {'binary' if binary else 'ASCII'}", *times, f"{peak(problem.command(0))[0]:.0f}")


def peak(command):
    """The megabytes that a run had at most, and its report."""
    done = subprocess.run(["/usr/bin/time", "-f", "%M", *command], check=True, capture_output=True, text=True)
    return int(done.stderr.split()[-1]) * 1024 / 1e6, json.loads(done.stdout)


def memory(_):
    heading("Memory, L-shape", "level", "unknowns", "output", "workspace, MB", "peak, MB", "solve, s")
    for level, flags in [(10, []), (10, ["-o", WORK / "out.vtu"]), (13, [])]:
        megabytes, report = peak(lshape("0.2").command(level, *flags))
        row(level, f"{report['unknowns']:,}", ".vtu" if flags else "", f"{report['workspace_bytes'] / 1e6:.0f}",
            f"{megabytes:.0f}", f"{report['seconds']['solve']:.3g}")


def tails(rounds):
    def whole(*flags):
        def run():
            start = perf_counter()
            lshape("0.2").kondra(10, "--threads", "1", *flags)
            return perf_counter() - start, None
        return run

    corner = "r^(2/3)*sin(2*theta/3)"
    extras = [[], ["--source", "1+x*y"], ["--source", "cos(pi*x)*cos(pi*y)"], ["--exact", corner],
              *(["-o", WORK / f"out.{kind}"] for kind in ("vtu", "png"))]
    results = in_turns({" ".join(getattr(flag, "name", flag) for flag in flags): whole(*flags) for flags in extras}, rounds)
    heading("The whole process, L-shape at level 10, one thread", "with", "seconds", "over the plain solve")
    for name, (seconds, _) in results.items():
        row(f"`{name}`" if name else "nothing more", f"{seconds:.2f}", f"{seconds / results[''][0]:.1f}")


def error_against_time(rounds):
    problem, curves = lshape("auto"), {}

    def add(name, seconds, energy):
        curves.setdefault(name, []).append((seconds, max(abs(energy / L_ENERGY - 1), 1e-13)))

    for level in range(3, 12):
        runs = {"kondra": kondra(problem, level, 1)}
        if level <= 8:
            assembled = peers.Assembled(problem, level)
            runs |= {"hypre": peers.hypre(assembled), "NGSolve Cholesky": peers.ngsolve_cholesky(assembled),
                     "scikit-fem, PyAMG": peers.skfem_pyamg(assembled),
                     "NGSolve multigrid": peers.ngsolve_multigrid(peers.Assembled(problem, 0), level)}
        results = in_turns(runs, rounds)
        seconds, report = results.pop("kondra")
        add("kondra, extrapolated", seconds, report["extrapolated"]["energy"])
        add("kondra, finest level", seconds, report["energy"])
        for name, result in results.items():
            add(name, *result)
    grid = itertools.product(range(3, 12), [*range(2, 9), 10, 12], (False, True))
    choices = [choice for choice in grid if abs(choice[0] - choice[1]) <= 2]
    best = 1
    for seconds, energy in sorted(in_turns({choice: peers.ngsolve_hp(*choice) for choice in choices}, rounds).values()):
        if abs(energy / L_ENERGY - 1) < best:
            best = abs(energy / L_ENERGY - 1)
            add("NGSolve hp", seconds, energy)

    targets = [10.0**-digits for digits in range(4, 12)]
    heading("Milliseconds to a relative error in the L-shape's energy", "solver", *(f"{target:.0e}" for target in targets))
    figure, axes = plt.subplots(figsize=(7.5, 4.8), layout="constrained")
    for name, curve in curves.items():
        # A level counts once it and all finer ones are within the target, so that no lucky one does.
        reached = [next((seconds for i, (seconds, _) in enumerate(curve) if all(error < target for _, error in curve[i:])), None)
                   for target in targets]
        row(name, *(f"{1e3 * seconds:.3g}" if seconds else "" for seconds in reached))
        axes.loglog(*zip(*curve), "o-", markersize=3, linewidth=2.2 if "kondra" in name else 1.2, label=name)
    axes.set(xlabel="seconds, one thread", ylabel="relative error in the energy", title="The L-shape")
    axes.grid(alpha=0.3)
    axes.legend(fontsize=8, loc="lower left")
    figure.savefig(WORK / "error-time.png", dpi=110)


PARTS = {part.__name__: part for part in (race, usual_meshes, large_models, larger_meshes, side_by_side, thin_layers,
                                         reading, memory, tails, error_against_time, features, from_python)}
parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--only", choices=PARTS, action="append", help="one part; repeatable")
parser.add_argument("--rounds", type=int, default=3)
options = parser.parse_args()
for name in options.only or PARTS:
    PARTS[name](options.rounds)
