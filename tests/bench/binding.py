"""What a small solve costs from Python, beyond the time that the Rust library reports for it."""
from statistics import median
from time import perf_counter

from tables import heading, row

import kondra


def from_python(rounds: int) -> None:
    heading("Milliseconds for a small solve from Python", "unknowns", "the call", "within Rust", "difference")
    square, times = kondra.polygon([(0, 0), (1, 0), (1, 1), (0, 1)]), []
    for _ in range(300 * rounds):
        start = perf_counter()
        result = kondra.solve(square, levels=4, threads=1)
        call, within = perf_counter() - start, result.data["seconds"]["solve"]
        times.append((call, within, call - within))
    row(result.data["unknowns"], *(f"{1e3 * median(column):.2f}" for column in zip(*times)))
