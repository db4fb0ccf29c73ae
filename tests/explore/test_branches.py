"""The tree of a large network loses nobody, and names those who carry influence further."""

import networkx as nx
import numpy as np
import pytest

import fjbv
from fjbv.plots.explorer.branches import gather
from fjbv.plots.explorer.experiment import run_experiment
from fjbv.plots.explorer.scene import arrange


def outline(branch):
    below = [outline(each) for each in branch.in_order()]
    return (branch.nodes[0] if len(branch.nodes) == 1 else f"×{len(branch.nodes)}", *below)


def tree(graph, last=4):
    return gather(run_experiment(fjbv.Network(graph), 0.8, 0), last)


def test_leaves_share_a_mark_and_the_path_that_leads_on_is_named():
    graph = nx.DiGraph((0, leaf) for leaf in range(1, 121))
    graph.add_edges_from([(120, 121), *((121, leaf) for leaf in range(122, 152))])
    graph.add_edges_from((152, leaf) for leaf in range(1, 11))  # these hear another voice too
    root = tree(graph)
    assert outline(root) == (0, (120, (121, ("×30",))), ("×109",), ("×10",))
    totals = [0.8 + 0.8**2 + 30 * 0.8**3, 109 * 0.8, 10 * 0.4]
    assert [branch.total for branch in root.in_order()] == pytest.approx(totals)


def test_many_equal_branches_are_gathered_and_none_is_singled_out():
    assert outline(tree(nx.balanced_tree(20, 2, nx.DiGraph))) == (0, ("×20", ("×400",)))


def test_the_last_step_takes_all_later_ones():
    assert outline(tree(nx.path_graph(200), last=3)) == (0, (1, (2, ("×197",))))


def test_a_few_followers_are_all_named_below_the_neighbour_who_gives_most():
    graph = nx.empty_graph(101, nx.DiGraph)
    graph.add_weighted_edges_from([(0, 1, 1), (0, 2, 1), (0, 4, 1), (1, 3, 1), (2, 3, 3)])
    assert outline(tree(graph)) == (0, (2, (3,)), (1,), (4,))


def test_marks_and_headings_add_up_to_the_row_of_the_response_matrix():
    graph = nx.gnm_random_graph(300, 900, seed=0, directed=True)
    s = np.random.default_rng(0).choice([0, 0.4, 0.9, 1], 300)
    experiment = run_experiment(fjbv.Network(graph), s, None)
    source, scene = experiment.source, arrange(experiment)
    row = fjbv.response_matrix(graph, s).loc[source].to_numpy()
    assert sorted(v for spot in scene.spots for v in spot.nodes) == list(
        np.flatnonzero(row > 1e-14)
    )

    graph.remove_nodes_from(set(np.flatnonzero(s == 0)) - {source})
    layers = list(nx.bfs_layers(graph, source))
    columns = [*layers[1:4], [v for layer in layers[4:] for v in layer]]
    said = [heading.text for heading in scene.headings]
    assert said[0::3] == ["Step 1", "Step 2", "Step 3", "Step 4+"]
    assert said[1::3] == [f"{len(nodes)} nodes" for nodes in columns]
    assert said[2::3] == [f"{row[v].sum() / (row.sum() - 1):.0%} of the effect" for v in columns]
