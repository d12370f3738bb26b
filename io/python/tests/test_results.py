import concurrent.futures
import itertools
import math
import multiprocessing
import pickle
from pathlib import Path

import numpy as np
import pytest
import shapely

import kondra

SQUARE = kondra.polygon([(0, 0), (1, 0), (1, 1), (0, 1)])
COAX = [{"name": "foam", "circle": [0, 0, 3], "edges": "shield"}, {"name": "core", "circle": [0, 0, "a"], "hole": True}]
POLES = {"core": 1, "shield": 0}


def test_each_result_of_a_sweep_keeps_its_own_solution(tmp_path):
    calls = []
    results = [kondra.solve(SQUARE, dirichlet={"all": lambda x, y: calls.append(0) or volts * x},  # noqa: B023
                            probe=(point for point in [(0.5, 0.5)]), levels=2) for volts in (1, 5)]
    calls.clear()
    assert [result.u.max() for result in results] == pytest.approx([1, 5]) and results[0].png
    results[0].write(tmp_path / "u.csv")
    assert np.loadtxt(tmp_path / "u.csv", delimiter=",", skiprows=1)[:, 2].max() == pytest.approx(1) and not calls


def test_a_field_rewrites_no_file(tmp_path):
    result = kondra.solve(SQUARE, terminal=[4, 2], terminal_csv=tmp_path / "c.csv", levels=2)
    (tmp_path / "c.csv").unlink()
    np.testing.assert_allclose(result.u, 1 - result.points[:, 0], atol=1e-7)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("options", [{"accuracy": 1e-13, "max_memory": 2e6}, {"levels": 5, "max_iterations": 1}])
def test_an_unfinished_result_has_its_field_and_can_be_pickled(options):
    with pytest.raises(kondra.Unfinished) as caught:
        kondra.solve(SQUARE, **options)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert str(copy) == str(caught.value) and copy.result.u.max() == pytest.approx(0.07367, abs=1e-3)


def test_values_at_points_follow_the_closed_form():
    result = kondra.solve(kondra.shapes(COAX, {"a": 1}), dirichlet=POLES, degree=2, accuracy=1e-6)
    x, y = np.random.default_rng(28).uniform(-3, 3, (2, 200, 50))
    r = np.where((np.hypot(x, y) < 1) | (np.hypot(x, y) > 3), np.nan, np.hypot(x, y))
    np.testing.assert_allclose(result.at(x, y), np.log(3 / r) / np.log(3), atol=1e-4)
    np.testing.assert_allclose(result.gradient_at(x, y), -np.array([x, y]) / r**2 / np.log(3), atol=5e-3)
    assert isinstance(result.at(2, 0), float) and np.isnan(result.at([np.nan, np.inf], 0)).all()
    assert result.at([[1.5], [2]], [0, 1, 2]).shape == (2, 3) and result.at([], []).shape == (0,)


def test_a_solution_takes_about_eight_bytes_a_node():
    result = kondra.solve(SQUARE, levels=8)
    assert len(pickle.dumps(result)) < 9 * len(result.u)


@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods()[:2])
def test_a_process_pool_takes_models_and_gives_results_and_errors(start):
    radii = 0.5, 2
    models = [kondra.shapes(COAX, {"a": a}) for a in radii]
    here = kondra.solve(models[1], dirichlet=POLES, bounds=True)
    with concurrent.futures.ProcessPoolExecutor(2, multiprocessing.get_context(start)) as pool:
        results = [pool.submit(kondra.solve, model, dirichlet=POLES, bounds=True).result(60) for model in models]
        assert isinstance(pool.submit(kondra.solve, SQUARE, levels="x").exception(60), kondra.WrongForm)
        assert isinstance(pool.submit(kondra.read, "no such file").exception(60), kondra.Error)
    for a, result in zip(radii, results, strict=True):
        lower, upper = result.bounds.flux["core"]
        assert lower <= 2 * math.pi / math.log(3 / a) <= upper
    assert results[1].flux == here.flux and (results[1].u == here.u).all() and results[1].png == here.png


def test_a_damaged_pickle_is_refused():
    stored = bytearray(pickle.dumps(SQUARE))
    stored[len(stored) // 2] ^= 1
    with pytest.raises(kondra.Error, match="damaged"):
        pickle.loads(stored)


def test_pickles_of_format_1_open_whole():
    model, result = pickle.loads((Path(__file__).parent / "format-1.pickle").read_bytes())
    for found in result, kondra.solve(model, dirichlet=POLES, degree=2, levels=1):
        assert found.flux["core"].value == pytest.approx(2 * math.pi / math.log(3), rel=1e-3) and found.png
        assert found.at(2, 0) == pytest.approx(math.log(1.5) / math.log(3), abs=1e-3)
        np.testing.assert_allclose(found.u, np.log(3 / np.hypot(*found.points.T)) / np.log(3), atol=1e-2)


def test_arithmetic_on_estimates_covers_the_worst_case():
    a, b = kondra.Estimate(3.0, 0.5), kondra.Estimate(-2.0, 0.25)
    assert float(a) == 3 and 2 * a == a * 2 == a + a == (6, 1) and f"{a:.1f}" == "3.0"
    for combine in (lambda a, b: a * b, lambda a, b: a / b, lambda a, b: 1 - a - b, lambda a, b: 2 / a + b):
        value, error = combine(a, b)
        assert max(abs(combine(*ends) - value) for ends in itertools.product((2.5, 3.5), (-2.25, -1.75))) == pytest.approx(error)
    with pytest.raises(TypeError):
        _ = 2 * kondra.Interval(1, 2)


def test_a_result_prints_short():
    result = kondra.solve(SQUARE, probe=np.random.default_rng(1).random((1000, 2)), levels=2)
    assert len(result.probes) == 1000 and str(result).count("\n") < 40 and "990 more" in str(result)


def test_a_line_has_its_constants_and_their_bounds():
    result = kondra.solve(kondra.shapes(COAX, {"a": 1}), impedance=True, terminal="core", dirichlet={"shield": 0},
                          conductivity=4, bounds=True)
    (lower, upper), truth = result.bounds.line.impedance, 59.9584916 * math.log(3) / 2
    assert lower <= truth <= upper and float(result.line.impedance) == pytest.approx(truth, rel=1e-4)
    assert result.line.differential is None and float(result.line["capacitance"][0][0]) == pytest.approx(2.0255e-10, rel=1e-3, abs=0)


def test_shapes_take_geometries():
    tube = shapely.box(0, 0, 100, 100).difference(shapely.box(10, 10, 90, 90))
    value, error = kondra.solve(kondra.shapes(tube), torsion=True, accuracy=1e-4).energy
    assert abs(value - 7709340.88) <= error
    discs = shapely.GeometryCollection([shapely.Point(x, 0).buffer(1) for x in (0, 1)])
    model = kondra.shapes([{"name": "air", "rectangle": np.array([-4, -4, 4, 4])}, {"name": "pair", "geometry": discs},
                           {"name": "wire", "geometry": shapely.LineString([(-3, 2, 7), (3, 2, 7)])}])
    measures = {group["name"]: group["measure"] for group in kondra.solve(model, levels=0).data["groups"]}
    assert measures["pair"] == pytest.approx(shapely.union_all(discs.geoms).area) and measures["wire"] == 6


@pytest.mark.parametrize("shape, words", [
    ({"geometry": shapely.Polygon()}, "shape 1: .*not empty"),
    ({"circel": [0, 0, 1]}, 'shape 1: .*did you mean "circle"'),
    ({"circle": [0, 0, "b"]}, "shape 1: .*b"),
    ({"circle": [0, 0, 9]}, "shape 0.*covered"),
])
def test_a_wrong_shape_is_named(shape, words):
    with pytest.raises(kondra.Error, match=words):
        kondra.shapes([COAX[0], shape])
