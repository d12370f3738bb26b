"""The benchmark's problems, as kondra's flags and as arrays for the peers."""
import json
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import gmsh
import meshio
import numpy as np

TOP = Path(__file__).resolve().parents[2]
WORK = TOP / "target" / "bench"
KONDRA = TOP / "target" / "release" / "kondra"
L_ENERGY = 0.2140758026865


@dataclass
class Problem:
    name: str
    file: Path
    kappa: str = "auto"
    # By region tag. With these comes Robin data, by the y of a level face; without, u = 0 and f = 1.
    conductivity: dict = field(default_factory=dict)
    robin: dict = field(default_factory=dict)

    def command(self, level, *flags):
        return [KONDRA, "solve", self.file, "--levels", str(level), "--kappa", self.kappa, "--tol", "1e-10",
                "--json", *flags]

    def kondra(self, level, *flags):
        return json.loads(subprocess.run(self.command(level, *flags), check=True, capture_output=True).stdout)

    def mesh(self, level):
        """The points, triangles and conductivities of kondra's own graded mesh."""
        self.kondra(level, "-o", WORK / "mesh.vtu")
        mesh = meshio.read(WORK / "mesh.vtu")
        tags = mesh.cell_data["region"][0]
        k = np.ones(len(tags))
        for tag, value in self.conductivity.items():
            k[tags == tag] = value
        return mesh.points[:, :2], mesh.cells_dict["triangle"], k


def lshape(kappa):
    return Problem(f"L-shape, kappa {kappa}", TOP / "examples/lshape.msh", kappa)


def aircraft(kappa):
    return Problem(f"seven corners, kappa {kappa}", TOP / "examples/aircraft.msh", kappa)


BRIDGE = Problem("thermal bridge", TOP / "examples/bridge.toml",
                 conductivity={3: 230, 4: 0.12, 5: 0.029, 6: 1.15}, robin={0: (1 / 0.11, 20), 0.0475: (1 / 0.06, 0)})


def gmsh_lshape(nodes, binary=True):
    """The L-shape as Gmsh meshes it, with about so many nodes."""
    files = {kind: WORK / f"gmsh-{nodes}-{'binary' if kind else 'ascii'}.msh" for kind in (False, True)}
    if not all(file.exists() for file in files.values()):
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        size, geo = (3.47 / nodes) ** 0.5, gmsh.model.geo
        corners = [geo.addPoint(x, y, 0, size) for x, y in np.loadtxt(TOP / "examples/lshape.txt")]
        geo.addPlaneSurface([geo.addCurveLoop([geo.addLine(a, b) for a, b in zip(corners, np.roll(corners, -1))])])
        geo.synchronize()
        gmsh.model.mesh.generate(2)
        for kind, file in files.items():
            gmsh.option.setNumber("Mesh.Binary", kind)
            gmsh.write(str(file))
        gmsh.finalize()
    return Problem(f"Gmsh mesh, {nodes:,} nodes", files[binary])
