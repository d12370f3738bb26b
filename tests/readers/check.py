"""Opens kondra's output with the real VTK, meshio, Gmsh and SciPy. Usage: check.py KONDRA"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path

import meshio
import numpy as np
import scipy.io
import scipy.sparse.linalg
import vtk
from vtk.util.numpy_support import vtk_to_numpy

KONDRA = Path(sys.argv[1]).resolve()
EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
CONDUCTIVITY = {3: 230.0, 4: 0.12, 5: 0.029, 6: 1.15}


def solve(*arguments):
    command = [KONDRA, "solve", *arguments, "--tol", "1e-11", "--json"]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)


def grid_of(path):
    reader = vtk.vtkXMLUnstructuredGridReader() if path.suffix == ".vtu" else vtk.vtkUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return reader.GetOutput()


def with_vtk(path):
    grid = grid_of(path)
    assert grid.GetPointData().GetScalars().GetName() == "u", "u is not the active scalar"
    assert grid.GetCellData().GetArray("region:aluminium") and grid.GetPointData().GetArray("curve:inside")
    arrays = [grid.GetPoints().GetData(), grid.GetCells().GetConnectivityArray(), grid.GetPointData().GetArray("u")]
    arrays += [grid.GetCellData().GetArray(name) for name in ("flux_density", "region")]
    return [vtk_to_numpy(array).ravel() for array in arrays]


def with_meshio(path):
    mesh = meshio.read(path)
    arrays = [mesh.points, mesh.cells_dict["triangle"], mesh.point_data["u"]]
    return [array.ravel() for array in arrays + [mesh.cell_data[name][0] for name in ("flux_density", "region")]]


def check_fields(folder):
    plain, legacy, packed = folder / "u.vtu", folder / "u.vtk", folder / "packed.vtu"
    report = solve(EXAMPLES / "bridge.toml", "--levels", "2", "-o", plain, "-o", legacy)
    solve(EXAMPLES / "bridge.toml", "--levels", "2", "-o", packed, "--compress")
    points, cells, u, flux, region = reference = with_vtk(plain)
    for path in (plain, legacy, packed):
        for read in (with_vtk, with_meshio):
            assert all(map(np.array_equal, read(path), reference)), f"{read.__name__} differs on {path.name}"
    assert points.dtype == np.float64 and (len(u), len(region)) == (report["nodes"], report["triangles"])

    corners, values = points.reshape(-1, 3)[cells.reshape(-1, 3), :2], u[cells.reshape(-1, 3)]
    sides = corners[:, 1:] - corners[:, :1]
    gradient = np.linalg.solve(sides, (values[:, 1:] - values[:, :1])[..., None])[..., 0]
    area, k = np.linalg.det(sides) / 2, np.array([CONDUCTIVITY[tag] for tag in region])
    assert area.min() > 0
    np.testing.assert_allclose(flux.reshape(-1, 3)[:, :2], -k[:, None] * gradient, rtol=1e-7, atol=1e-6)
    np.testing.assert_allclose(np.sum(area * k * (gradient**2).sum(1)), report["energy"], rtol=1e-10)


def check_export(folder):
    def solve_both(*arguments):
        report = solve(*arguments, "--levels", "3", "--matrix", folder / "A.mtx", "--load", folder / "b.mtx",
                       "-o", folder / "u.csv")
        load = scipy.io.mmread(folder / "b.mtx").ravel()
        u = scipy.sparse.linalg.spsolve(scipy.io.mmread(folder / "A.mtx").tocsc(), load)
        np.testing.assert_allclose(u, np.loadtxt(folder / "u.csv", delimiter=",", skiprows=1)[:, 2], atol=1e-7)
        return report["energy"], u @ load

    np.testing.assert_allclose(*solve_both(EXAMPLES / "aircraft.msh"), rtol=1e-9)
    solve_both(EXAMPLES / "bridge.toml")
    solve_both(EXAMPLES / "stripline.toml")
    solve_both(EXAMPLES / "spheres.toml", "--degree=2")


def check_quadratic(folder):
    """Inside the cells, VTK's own interpolation must give what --probe does."""
    places = np.random.default_rng(1).uniform([0, 0], [0.5, 0.04], (40, 2))
    probes = [f"--probe={x},{y}" for x, y in places]
    paths = [folder / "quadratic.vtu", folder / "quadratic.vtk"]
    report = solve(EXAMPLES / "bridge.toml", "--degree=2", "--levels=2", *probes, "-o", paths[0], "-o", paths[1])
    for path in paths:
        grid = grid_of(path)
        assert {grid.GetCellType(cell) for cell in range(grid.GetNumberOfCells())} == {vtk.VTK_QUADRATIC_TRIANGLE}
        assert set(meshio.read(path).cells_dict) == {"triangle6"}
        u, flux = (vtk_to_numpy(grid.GetPointData().GetArray(name)) for name in ("u", "flux_density"))
        regions = vtk_to_numpy(grid.GetCellData().GetArray("region"))
        for probe in report["probes"][-len(places):]:
            weights = [0.0] * 6
            cell = grid.FindCell([probe["x"], probe["y"], 0], None, 0, 1e-24, vtk.reference(0), [0.0] * 3, weights)
            nodes = [grid.GetCell(cell).GetPointId(corner) for corner in range(6)]
            np.testing.assert_allclose(weights @ u[nodes], probe["u"], rtol=1e-9)
            wanted = -CONDUCTIVITY[regions[cell]] * np.array(probe["gradient"])
            # A node's density is the mean over its cells of one material.
            np.testing.assert_allclose(weights @ flux[nodes, :2], wanted, atol=0.05 * np.abs(wanted).max())


def check_meshes(folder):
    """A written mesh keeps its triangles and its shape in meshio, and when Gmsh saves it again."""
    shapes = [("POLYGON ((0 0, 2 0, 2 1, 0 1, 0 0))", "triangle", 2),
              ("CURVEPOLYGON (CIRCULARSTRING (1 0, -1 0, 1 0))", "triangle15", np.pi)]
    outline, written, saved = folder / "shape.wkt", folder / "written.msh", folder / "saved.msh"
    for text, kind, area in shapes:
        outline.write_text(text)
        solve(outline, "-o", written)
        subprocess.run(["gmsh", written, "-save", "-o", saved], check=True, stdout=subprocess.DEVNULL)
        own, again = meshio.read(written), meshio.read(saved)
        assert len(own.cells_dict[kind]) == len(again.cells_dict[kind]) == len(own.cell_sets_dict["domain"][kind])
        for path in (written, saved):
            report = solve(path, "--levels=1")
            measures = [group["measure"] for group in report["groups"] if group["name"] == "domain"]
            np.testing.assert_allclose(measures, [area], rtol=1e-13)
            assert not report["warnings"]


with tempfile.TemporaryDirectory() as name:
    check_meshes(Path(name))
    check_quadratic(Path(name))
    check_fields(Path(name))
    check_export(Path(name))
print("VTK, meshio, Gmsh and SciPy read the output alike")
