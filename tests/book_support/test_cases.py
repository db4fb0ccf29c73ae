"""The chapters' oracle, against answers worked by hand."""

import networkx as nx
import numpy as np
import pytest
import sympy

from fjbv.book.cases import Case, close, committee
from fjbv.book.families import family
from fjbv.book.rational import fixed_point, rational


def test_rows_of_w_say_whom_a_node_hears():
    case = Case([("a", "c", 1), ("b", "c", 2), ("c", "c", 1)], 0.5)
    assert case.nodes == ["a", "c", "b"]
    assert case.W.tolist() == [[0, 0, 0], [0.25, 0.25, 0.5], [0, 0, 0]]


def test_the_committee_settles_where_it_does_by_hand():
    expected = sympy.Matrix([5, 8, -4, 22, -22]) / 22
    assert fixed_point(*rational(committee())) == expected
    assert close(committee().settle(), [float(x) for x in expected])


def test_responses_of_a_chain_are_powers_of_s():
    R = Case([(0, 1), (1, 2)], 0.5).responses()
    assert R.tolist() == [[1, 0.5, 0.25], [0, 1, 0.5], [0, 0, 1]]


def test_a_changed_copy_follows_labels_and_leaves_the_original():
    case = Case([("a", "b")], [0.1, 0.2], [1, 2])
    copy = case.but(graph=[("b", "a")], s={"a": 0.9})
    assert (copy.nodes, copy.s.tolist(), copy.v0.tolist()) == (["b", "a"], [0.2, 0.9], [2, 1])
    assert case.s.tolist() == [0.1, 0.2]
    with pytest.raises(ValueError, match="'z'"):
        case.but(s={"z": 0})


def test_opinions_that_swap_for_ever_do_not_count_as_settled():
    with pytest.raises(ArithmeticError, match="still move"):
        Case(nx.path_graph(2), 1, [1, -1]).settle()


@pytest.mark.parametrize(
    ("x", "y"),
    [(1, 1 + 1e-9), (1e9, 1e9 + 1e-3), (np.nan, np.nan), ([1], [1, 1]), (np.inf, 1e300)],
)
def test_close_is_strict(x, y):
    assert not close(x, y)


def test_families_are_seeded_and_grow_by_appending():
    first, longer, other = family(count=2), family(count=5), family(count=2, seed=1)
    assert close(first[1].W, longer[1].W, 0) and close(first[1].s, longer[1].s, 0)
    assert not close(first[1].W, other[1].W)


@pytest.mark.parametrize("kind", ["general", "open", "extreme"])
def test_directed_families_hold_the_awkward_cases(kind):
    cases = family(kind)
    assert sum(case.W.trace() > 0 for case in cases) >= 5
    assert sum((case.W.sum(axis=1) == 0).any() for case in cases) >= 5
    assert not any(close(case.W, case.W.T) for case in cases)
    assert any((case.s == 0).any() for case in cases) == (kind != "open")


def test_the_extreme_family_has_stable_and_unstable_networks():
    stable = [abs(np.linalg.eigvals(case.M)).max() < 1 - 1e-9 for case in family("extreme")]
    assert 5 <= sum(stable) <= len(stable) - 5


def test_the_undirected_family_meets_the_spectral_assumptions():
    for case in family("undirected"):
        assert not case.graph.is_directed() and close(case.W.sum(axis=1), 1)
        assert len(case.outer) and len(set(case.s[case.inner])) == 1


def test_an_unknown_family_is_refused():
    with pytest.raises(ValueError, match="'dense'"):
        family("dense")
