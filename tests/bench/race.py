"""Time to five digits on engineers' models, beside NGSolve's hp elements, on one thread.

kondra's time is its whole process, from Gmsh's file to a number with bounds, or an estimate, under the accuracy.
NGSolve meshes the outline, refines it toward every vertex and solves. It makes no estimate, and is
given the lowest order that is known, from a run of high order, to be accurate enough.
"""
import json
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from time import perf_counter
from typing import Any

import gmsh
import ngsolve as ngs
import numpy as np
import tomllib
from netgen.geom2d import SplineGeometry
from problems import KONDRA, WORK
from tables import Run, heading, in_turns, row

MODELS = Path(__file__).parent / "models"
# Netgen needs smaller elements than an eighth of these models, for their thin parts.
LARGEST_ELEMENT = {"heatsink": 0.004, "foil": 0.005}
TRUE_ORDER, TRUE_LAYERS = 8, 14
# Each arc is drawn as so many conics, which are exact.
PIECES = 4


@dataclass
class Stroke:
    """A line by its ends, or an arc by the ends and middles of its pieces."""
    points: np.ndarray
    left: int
    right: int
    name: str


def draw(geo: Path, msh: Path) -> tuple[list[str], list[Stroke]]:
    """Writes Gmsh's mesh, and returns the regions and the curves between them."""
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(str(geo))
    model = gmsh.model
    model.mesh.generate(2)
    gmsh.write(str(msh))

    def members(dimension: int) -> dict[int, str]:
        return {entity: model.getPhysicalName(*group) for group in model.getPhysicalGroups(dimension)
                for entity in model.getEntitiesForPhysicalGroup(*group)}

    surfaces, curves, strokes = members(2), members(1), []
    regions = sorted(set(surfaces.values()))
    for _, curve in model.getEntities(1):
        ends, sides = model.mesh.getElementsByType(1, curve)[1][:2], [0, 0]
        for surface in set(model.getAdjacencies(1, curve)[0]) & set(surfaces):
            triangles = model.mesh.getElementsByType(2, surface)[1].reshape(-1, 3)
            beside = triangles[np.isin(triangles, ends).sum(axis=1) == 2][0]
            a, b, c = (model.mesh.getNode(node)[0][:2] for node in [*ends, *np.setdiff1d(beside, ends)])
            sides[int(np.linalg.det([b - a, c - a]) < 0)] = 1 + regions.index(surfaces[surface])
        if any(sides):
            count = 2 if model.getType(1, curve) == "Line" else 2 * PIECES + 1
            along = np.linspace(*np.ravel(model.getParametrizationBounds(1, curve)), count)
            strokes.append(Stroke(model.getValue(1, curve, along).reshape(-1, 3)[:, :2], *sides, curves.get(curve, "other")))
    gmsh.finalize()
    return regions, strokes


def layered_mesh(regions: list[str], strokes: list[Stroke], largest: float | None, layers: int) -> ngs.Mesh:
    geometry, known = SplineGeometry(), {}
    width = np.ptp(np.vstack([stroke.points for stroke in strokes]), axis=0).max()

    def number(point: np.ndarray, is_vertex: bool) -> int:
        key = tuple(np.rint(1e9 * point / width).astype(int))
        if key not in known:
            known[key] = geometry.AppendPoint(*point, hpref=is_vertex)
        return known[key]

    for stroke in strokes:
        points, sides = stroke.points, {"leftdomain": stroke.left, "rightdomain": stroke.right, "bc": stroke.name}
        ends = [number(points[0], True), number(points[-1], True)]
        if len(points) == 2:
            geometry.Append(["line", *ends], **sides)
        for start, middle, end in zip(points[:-2:2], points[1::2], points[2::2]):
            chord = (start + end) / 2
            slope = 2 * np.linalg.norm(middle - chord) / np.linalg.norm(end - start)
            control = geometry.AppendPoint(*(chord + 2 * (middle - chord) / (1 - slope**2)))
            geometry.Append(["spline3", number(start, False), control, number(end, False)], **sides)
    for index, name in enumerate(regions):
        geometry.SetMaterial(index + 1, name)
    mesh = ngs.Mesh(geometry.GenerateMesh(maxh=largest or width / 8, grading=0.35))
    mesh.RefineHP(layers, 0.25)
    return mesh


def goal_by_hp(mesh: ngs.Mesh, problem: dict[str, Any], order: int) -> float:
    mesh.Curve(order)
    held, robin = problem.get("dirichlet", {}), problem.get("robin", {})
    space, k = ngs.H1(mesh, order=order, dirichlet="|".join(held)), mesh.MaterialCF(problem.get("conductivity", {}), default=1)
    trial, test = space.TnT()
    matrix, load = ngs.BilinearForm(space, symmetric=True, condense=True), ngs.LinearForm(space)
    matrix += k * ngs.grad(trial) * ngs.grad(test) * ngs.dx(bonus_intorder=2)
    for region, density in problem.get("source", {}).items():
        load += density * test * ngs.dx(region.replace("all", ".*"), bonus_intorder=2)
    inflows = problem.get("neumann", {}) | {curve: own["h"] * own["ambient"] for curve, own in robin.items()}
    for curve in filter(inflows.get, inflows):
        load += inflows[curve] * test * ngs.ds(curve, bonus_intorder=4)
    for curve, own in robin.items():
        matrix += own["h"] * trial * test * ngs.ds(curve, bonus_intorder=4)
    stiffness, right = matrix.Assemble().mat, load.Assemble().vec
    right.data += matrix.harmonic_extension_trans * right

    def vertices(curve: str) -> list[int]:
        return sorted({vertex.nr for edge in mesh.Boundaries(curve).Elements() for vertex in edge.vertices})

    u = ngs.GridFunction(space)
    for curve, value in held.items():
        u.vec.FV().NumPy()[vertices(curve)] = value
    u.vec.data += stiffness.Inverse(space.FreeDofs(True), inverse="sparsecholesky") * (right - stiffness * u.vec).Evaluate()
    curve = problem["goals"][0].removeprefix("flux:")
    if curve in held:
        return (stiffness * u.vec - right).Evaluate().FV().NumPy()[vertices(curve)].sum()
    if curve in robin:
        return ngs.Integrate(robin[curve]["h"] * (robin[curve]["ambient"] - u), mesh.Boundaries(curve), order=2 * order)
    u.vec.data += matrix.harmonic_extension * u.vec
    u.vec.data += matrix.inner_solve * right
    for group in problem.get("means", []):
        part = mesh.Materials(group) if group in mesh.GetMaterials() else mesh.Boundaries(group)
        return ngs.Integrate(u, part, order=2 * order) / ngs.Integrate(1, part)
    return ngs.Integrate(k * ngs.grad(u) * ngs.grad(u), mesh, order=2 * order)


def one_model(source: Path, rounds: int) -> tuple[float, float]:
    file, problem = Path(shutil.copy(source, WORK)), tomllib.loads(source.read_text())
    regions, strokes = draw(source.with_suffix(".geo"), file.with_suffix(".msh"))

    def peer(order: int, layers: int) -> tuple[float, float]:
        start = perf_counter()
        value = goal_by_hp(layered_mesh(regions, strokes, LARGEST_ELEMENT.get(source.stem), layers), problem, order)
        return perf_counter() - start, value

    def kondra(*flags: str) -> Run:
        def run() -> tuple[float, Any]:
            start = perf_counter()
            done = subprocess.run([KONDRA, "solve", file, "--threads=1", "--json", *flags], check=True, capture_output=True)
            return perf_counter() - start, json.loads(done.stdout)
        return run

    def goal(tree: Any) -> Any:
        kind, _, group = problem["goals"][0].partition(":")
        return tree[kind][group or problem["means"][0]] if kind != "energy" else tree[kind]

    truth = peer(TRUE_ORDER, TRUE_LAYERS)[1]
    order = next(order for order in range(2, TRUE_ORDER) if abs(peer(order, order + 1)[1] / truth - 1) < problem["accuracy"])
    runs = {0: kondra("--bounds"), 1: kondra(), 2: lambda: peer(order, order + 1)}
    (proving, proved), (estimating, estimated), (other, _) = in_turns(runs, 3 * rounds).values()
    (lower, upper), value = goal(proved["bounds"]), goal(estimated["extrapolated"])
    doubt = abs(peer(TRUE_ORDER - 1, TRUE_LAYERS - 2)[1] - truth)
    assert lower - doubt <= truth <= upper + doubt, f"{source.stem}: {truth} is not within {lower} and {upper}"
    assert abs(value / truth - 1) < problem["accuracy"], f"{source.stem}: {value} is not {truth}"
    row(source.stem, f"{1e3 * other:.0f}", order, f"{1e3 * proving:.0f}", f"{proved['unknowns']:,}", f"{other / proving:.2f}",
        f"{1e3 * estimating:.0f}", f"{estimated['unknowns']:,}", f"{other / estimating:.2f}")
    return other / proving, other / estimating


def race(rounds: int) -> None:
    heading("Milliseconds to five digits", "model", "NGSolve", "its order", "guaranteed", "unknowns", "NGSolve / kondra",
            "estimated", "unknowns", "NGSolve / kondra")
    ratios = {source.stem: one_model(source, rounds) for source in sorted(MODELS.glob("*.toml"))}
    for title, left_out in ("geometric mean", None), ("without the foil", "foil"):
        proved, estimated = map(geometric_mean, zip(*(pair for name, pair in ratios.items() if name != left_out)))
        row(title, *[""] * 4, f"{proved:.2f}", "", "", f"{estimated:.2f}")
