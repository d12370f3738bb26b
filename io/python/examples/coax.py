"""Meshes a coaxial line with Gmsh, sweeps its inner radius, and compares its capacitance with the formula."""
import math
import tempfile
from pathlib import Path

import gmsh

import kondra

OUTER, PERMITTIVITY = 1.5, 2.25


def meshed(inner: float) -> kondra.Model:
    gmsh.clear()
    shapes = gmsh.model.occ
    circles = [shapes.addCircle(0, 0, 0, radius) for radius in (OUTER, inner)]
    surface = shapes.addPlaneSurface([shapes.addCurveLoop([circle]) for circle in circles])
    shapes.synchronize()
    for circle, name in zip(circles, ("outer", "inner")):
        gmsh.model.addPhysicalGroup(1, [circle], name=name)
    gmsh.model.addPhysicalGroup(2, [surface], name="insulation")
    gmsh.model.mesh.generate(2)
    # A file tells which nodes lie on which curve, so the circles are followed. Arrays would make a polygon.
    with tempfile.TemporaryDirectory() as folder:
        gmsh.write(str(Path(folder) / "coax.msh"))
        return kondra.read(Path(folder) / "coax.msh")


gmsh.initialize()
gmsh.option.setNumber("General.Terminal", 0)
print("radius  capacitance / epsilon_0  the formula")
for radius in (0.1, 0.3, 0.6, 1.0, 1.4):
    result = kondra.solve(meshed(radius), conductivity=PERMITTIVITY, dirichlet={"inner": 1, "outer": 0}, accuracy=1e-6)
    value, error = result.flux["inner"]
    exact = 2 * math.pi * PERMITTIVITY / math.log(OUTER / radius)
    print(f"{radius:6}  {value:14.7f} ± {error:.0e}  {exact:11.7f}")
    assert abs(value - exact) <= error
gmsh.finalize()
