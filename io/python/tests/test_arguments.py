import collections
import decimal
import enum
import fractions
import types

import numpy as np
import pytest

import kondra

CORNERS, HALVES = [(0, 0), (4, 0), (4, 4), (0, 4)], [(0, 1, 2), (0, 2, 3)]
SQUARE = kondra.polygon(CORNERS)


def disguised(array, random):
    """The same numbers, in another dtype, layout and container."""
    array = np.asarray(array).astype(random.choice(["<f8", ">f8", "f4", "f2", "g", "i1", ">i4", "u8", "O"]))
    packed = np.zeros(array.shape, [("id", "i1"), ("f", array.dtype), ("more", "i4")])
    packed["f"] = array
    layouts = [array, packed["f"], np.asfortranarray(array), np.flip(np.flip(array).copy()), np.repeat(array, 3, 0)[::3]]
    containers = [lambda array: array, list, iter, collections.deque, np.ma.array, lambda array: array.tolist()]
    return containers[random.integers(len(containers))](layouts[random.integers(len(layouts))])


@pytest.mark.parametrize("seed", range(60))
def test_no_dtype_stride_or_container_changes_a_result(seed):
    random = np.random.default_rng(seed)
    mappings = [dict, collections.UserDict, types.MappingProxyType, collections.ChainMap, collections.OrderedDict]

    def solve(array, mapping):
        model = kondra.mesh(array(CORNERS), array(HALVES), curves=mapping({7: array([(0, 1)])}), regions=mapping({"a": array([1])}))
        result = kondra.solve(model, source=lambda x, y: array(np.floor(x) + 1), conductivity=mapping({"a": 3}),
                              robin=mapping({7: array([2, 1])}), probe=array([(1, 2), (3, 1)]), levels=2)
        return result.probes, result.flux[7], result.at(array([1, 2]), array([3, 1])).tolist()

    assert solve(lambda array: disguised(array, random), mappings[seed % 5]) == solve(np.array, dict)


def test_records_and_other_numbers_are_read():
    records = np.array([(1, 2), (3, 1)], [("x", "f8"), ("y", "i4")])
    result = kondra.solve(SQUARE, dirichlet={"all": "x + 10*y"}, probe=records, levels=np.int8(1), max_memory=1e9,
                          conductivity=fractions.Fraction(1, 2), tol=decimal.Decimal("1e-9"))
    assert [probe.u.value for probe in result.probes] == pytest.approx([21, 13])
    assert kondra.solve(kondra.polygon(np.array(CORNERS, records.dtype)), levels=0).data["area"] == 16


def test_a_mapping_gives_its_value_and_not_its_key():
    result = kondra.solve(SQUARE, floating=types.MappingProxyType({2: 3}), dirichlet={4: 0}, levels=1)
    assert result.floating[2].value == pytest.approx(3)


def test_integer_keys_are_numbers_and_not_positions():
    side = enum.IntEnum("Side", {"RIGHT": 7})
    model = kondra.mesh(CORNERS, HALVES, curves={"top": [(2, 3)], side.RIGHT: [(1, 2)], np.int64(1): [(3, 0)]})
    result = kondra.solve(model, dirichlet={1: 1, 7: 0}, levels=1)
    assert result.flux[1] == result.flux["1"] == result.flux.get(np.int8(1)) and 7 in result.flux
    assert result.flux[side.RIGHT].value == pytest.approx(-1)
    with pytest.raises(kondra.Error, match='no group "3"'):
        kondra.solve(model, dirichlet={3: 0})


ITSELF = []
ITSELF.append(ITSELF)


@pytest.mark.parametrize("keyword, value", [
    ("probe", {1, 2}), ("probe", np.array([1j, 2])), ("probe", np.ma.array([1, 2], mask=[0, 1])), ("probe", ITSELF),
    ("probe", b"ab"), ("terminal", {1, 3}), ("dirichlet", {1: 0, "1": 1}), ("dirichlet", {1: True}), ("levels", True),
    ("accuracy", np.timedelta64(1, "ns")), ("max_memory", -1), ("source", object()), ("source", lambda x, y: 1j * x),
    ("source", lambda x, y: None), ("axisymmetric", 1),
])
def test_what_is_ambiguous_is_refused_by_its_keyword(keyword, value):
    with pytest.raises(kondra.WrongForm, match=f"`{keyword}`"):
        kondra.solve(SQUARE, **{keyword: value})


@pytest.mark.parametrize("mask", [[False, True], (np.False_, np.True_), [0, True], np.array([False, True], object)])
def test_a_mask_is_no_list_of_indices(mask):
    with pytest.raises(kondra.WrongForm, match="`regions`.*mask"):
        kondra.mesh(CORNERS, HALVES, regions={"a": mask})
