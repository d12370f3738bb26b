import doctest
import importlib.metadata
import inspect
import math
import runpy
import signal
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest

import kondra

EXAMPLES = Path(__file__).resolve().parents[3] / "examples"
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
HALVES = [(0, 1, 2), (0, 2, 3)]


def holds(estimate, truth, within):
    return abs(estimate.value - truth) <= estimate.error <= within * abs(truth)


def test_the_front_page():
    assert doctest.testmod(kondra) == (0, 3)


def test_a_file_with_keywords_and_a_problem_file():
    spheres = kondra.solve(EXAMPLES / "spheres.msh", axisymmetric=True, dirichlet={"inner": 1, "outer": 0},
                           accuracy=1e-5, goal="flux:inner", probe=(0, 2), peak="inner", mean=["outer"])
    assert holds(spheres.flux["inner"], 4 * math.pi * 1.4, 1e-5)
    assert holds(spheres.probes[0].u, 0.3, 1e-2) and holds(spheres.peak["inner"], 1.4, 0.2)
    assert holds(kondra.solve(EXAMPLES / "diffpair.toml", accuracy=1e-4).matrix[0][1], -0.735001558, 1e-3)


def test_arrays_go_in_and_come_out():
    model = kondra.mesh(np.c_[SQUARE, np.zeros(4)], np.array(HALVES, np.uint64), curves={"left": [(3, 0)]},
                        regions={"steel": np.arange(2)})
    result = kondra.solve(model, dirichlet={"left": 0}, conductivity={"steel": 4}, source=1, levels=2, degree=2)
    x = result.points[:, 0]
    np.testing.assert_allclose(result.u, (x - x * x / 2) / 4, atol=1e-8)
    assert result.triangles.shape == (128, 3) and result.triangles.max() == len(x) - 1


def test_a_function_agrees_with_its_formula():
    def solve(source):
        return kondra.solve(kondra.polygon(SQUARE), source=source, dirichlet={1: 0, 3: lambda x, y: 2}, accuracy=1e-6)

    own, other = solve(lambda x, y: np.exp(x) * y).energy, solve("exp(x) * y").energy
    assert abs(own.value - other.value) <= own.error + other.error < 1e-5


def test_a_functions_exception_is_passed_on(tmp_path):
    with pytest.raises(ZeroDivisionError):
        kondra.solve(kondra.polygon(SQUARE), source=lambda x, y: 1 / 0, output=tmp_path / "u.vtu")
    assert not (tmp_path / "u.vtu").exists()


@pytest.mark.parametrize("attempt, words", [
    (lambda: kondra.solve("no such file"), "cannot be read"),
    (lambda: kondra.solve(kondra.polygon(SQUARE), dirichlet={"left": 0}), "left"),
    (lambda: kondra.solve(kondra.polygon(SQUARE), dirichlet=0), "expected groups"),
    (lambda: kondra.solve(kondra.polygon(SQUARE), source=lambda x, y: np.ones((2, 2))), "shape"),
    (lambda: kondra.mesh(SQUARE, [(1, 2, 4)]), "from 0"),
    (lambda: kondra.mesh(SQUARE, [(0, 1, -2)]), "whole numbers"),
    (lambda: kondra.mesh(SQUARE, HALVES, regions={"a": np.array([True, False])}), "mask"),
    (lambda: kondra.polygon([0, 0, 1, 0, 0, 1]), "rows of 2"),
])
def test_refusals(attempt, words):
    with pytest.raises(kondra.Error, match=words):
        attempt()


def test_a_missed_accuracy_keeps_its_result_and_an_infinite_peak_warns():
    with pytest.raises(kondra.Unfinished) as caught:
        kondra.solve(EXAMPLES / "lshape.msh", accuracy=1e-11, max_memory="2MB")
    assert holds(caught.value.result.energy, 0.2140758026865, 1e-4)
    with pytest.warns(kondra.Caution, match="infinite"):
        assert kondra.solve(EXAMPLES / "lshape.msh", peak="all", levels=3).peak["all"].value == math.inf


def test_a_notebook_shows_text_as_text_and_a_picture():
    result = kondra.solve(kondra.mesh(SQUARE, HALVES, curves={"<b>": [(0, 1)]}), dirichlet={"<b>": "x"}, levels=3)
    page = result._repr_html_()
    assert "&lt;b&gt;" in page and "<b>" not in page and result.png.startswith(b"\x89PNG")


def test_other_threads_run_during_a_solve():
    asked, answered = threading.Event(), threading.Event()
    threading.Thread(target=lambda: asked.wait(60) and answered.set(), daemon=True).start()
    kondra.solve(kondra.polygon(SQUARE), source=lambda x, y: asked.set() or float(answered.wait(60)), levels=1)
    assert answered.is_set()


def test_ctrl_c_ends_a_solve(tmp_path):
    program = f"""import kondra, signal, time
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job inherits it ignored.
def source(x, y):
    print(flush=True)
    time.sleep(600)
kondra.solve(kondra.polygon({SQUARE}), source=source, output="u.vtu")"""
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, stderr=subprocess.PIPE, cwd=tmp_path) as run:
        run.stdout.readline()
        run.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in run.communicate(timeout=60)[1]
    assert not list(tmp_path.iterdir())


def test_the_command():
    command = [Path(sys.executable).with_name("kondra"), "solve"]
    assert b"0.214075" in subprocess.run([*command, EXAMPLES / "lshape.txt"], capture_output=True, check=True).stdout
    assert subprocess.run([*command, "no such file"], capture_output=True, check=False).returncode == 1


def test_the_hints_name_every_option():
    keywords = list(inspect.signature(kondra.solve).parameters)[1:]
    assert sorted(kondra.Options.__annotations__) == sorted(keywords)
    assert all(f"\n{keyword} " in kondra.solve.__doc__ for keyword in keywords) and "--" not in kondra.solve.__doc__


def test_a_message_spells_an_option_as_a_keyword():
    triangle = kondra.polygon([(0, 0), (1, 0), (0, 1)])
    with pytest.raises(kondra.Error, match="give `probe` too"):
        kondra.solve(triangle, goal="probes", accuracy=1e-3)
    with pytest.raises(TypeError, match="`max_iterations`: expected a whole number"):
        kondra.solve(triangle, max_iterations=2.5)
    assert kondra.solve(triangle, peaks="all", levels=2).peak == kondra.solve(triangle, peak=["all"], levels=2).peak


def test_a_drawing_takes_parameters_and_a_refusal_keeps_its_warnings(tmp_path):
    script = tmp_path / "part.geo"
    script.write_text('SetFactory("OpenCASCADE"); a = 1; Disk(1) = {0, 0, 0, a};')
    assert holds(kondra.solve(script, set={"a": 2}, torsion=True, accuracy=1e-6).energy, 8 * math.pi, 1e-6)
    with pytest.raises(kondra.Error, match="the shape is fixed"):
        kondra.solve(kondra.read(script), set={"a": 2})
    script.write_text("""SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 4, 1}; Rectangle(2) = {1, 1, 0, 2, 1};
        Physical Surface(1) = {1, 2}; Physical Curve("cold") = {1};""")
    with pytest.raises(kondra.Error, match="BooleanFragments"):
        kondra.solve(script, source=1, dirichlet={"cold": 0})


def test_bounds_hold_the_torsion_constant_of_a_square():
    square = kondra.polygon([(0, 0), (1, 0), (1, 1), (0, 1)])
    bounds = kondra.solve(square, torsion=True, bounds=True, accuracy=1e-6).bounds
    lower, upper = bounds.energy
    assert bounds.proved and lower <= 0.1405770149552 <= upper < lower * (1 + 2e-6)
    assert kondra.solve(square, levels=1).bounds is None


def test_seams_and_open_edges_are_keywords():
    square = kondra.polygon(SQUARE)
    cell = kondra.solve(square, periodic=[(4, 2, 3.0), "1,3"], conductivity=2, accuracy=1e-6, goal="flux:2")
    assert cell.flux["2"].value == pytest.approx(6)
    channel = kondra.solve(square, dirichlet={1: "cos(pi*x)"}, open=3, accuracy=1e-4, goal="energy")
    assert channel.energy.value == pytest.approx(np.pi / 2, rel=1e-4)


def test_the_example_finds_fifty_ohms(monkeypatch):
    monkeypatch.setenv("MPLBACKEND", "svg")
    monkeypatch.setattr("matplotlib.pyplot.show", lambda: None)
    found = runpy.run_path(Path(__file__).parents[1] / "examples/microstrip.py")
    # Hammerstad and Jensen's formula gives 3.02 mm, and is good to about 1%.
    assert found["width"] == pytest.approx(3.02, abs=0.03) and holds(found["result"].line.impedance, 50, 2e-4)


def test_the_wheel_has_its_licences():
    texts = {file.name: file for file in importlib.metadata.files("kondra")}
    for name, words in [("LICENSE-MIT", "MIT"), ("LICENSE-APACHE", "Apache"), ("NOTICE", "DejaVu"),
                        ("LICENSE-DejaVu", "Permission is hereby granted")]:
        assert words in texts[name].read_text()
