"""Finds the width of a 50 ohm microstrip, and plots its potential."""
import matplotlib.pyplot as plt
import numpy as np
from scipy.optimize import brentq

import kondra


def solve(width: float) -> kondra.Result:
    model = kondra.shapes([
        {"name": "air", "rectangle": [-8, 0, 8, 8], "edges": ["ground", "far", "far", "far"]},
        {"name": "fr4", "rectangle": [-8, 0, 8, 1.6]},
        {"name": "strip", "rectangle": [-width / 2, 1.6, width / 2, 1.635], "hole": True},
    ])
    return kondra.solve(model, impedance=True, terminal="strip", conductivity={"fr4": 4.4},
                        dirichlet={"ground": 0}, open="far", accuracy=1e-4)


width = brentq(lambda width: solve(width).line.impedance.value - 50, 1, 6, xtol=1e-4)
result = solve(width)
print(f"A strip {width:.3f} mm wide has {result.line.impedance:.4f} ± {result.line.impedance.error:.0e} ohms")

x, y = np.meshgrid(np.linspace(-6, 6, 400), np.linspace(0, 5, 250))
plt.colorbar(plt.contourf(x, y, result.at(x, y), np.linspace(0, 1, 21)), label="volts", location="bottom")
plt.gca().set(aspect="equal", xlabel="mm", ylabel="mm", title=f"50 ohms at a width of {width:.3f} mm")
plt.show()
