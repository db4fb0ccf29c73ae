"""Objects in memory are read by the rules for files."""

import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fjbv
from fjbv.errors import ReadingWarning
from tests.files.samples import arcs, both_ways, unit
from tests.files.writers import node_link

pytestmark = pytest.mark.filterwarnings("error::fjbv.errors.ReadingWarning")

WEIGHTED = {("a", "c"): 3, ("b", "c"): 1}
TRIPLES = [("a", "c", 3), ("b", "c", 1)]


def as_text(network):
    return {(str(u), str(v)): weight for (u, v), weight in arcs(network).items()}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("source,target,count\na,c,3\nb,c,1\n", WEIGHTED),
        ("Strength,recipient_id,sender_id\n3,c,a\n1,c,b\n", WEIGHTED),
        ("from,to,source,weight\na,c,survey,3\nb,c,survey,1\n", WEIGHTED),
        (",v,u,w,year\n0,c,a,3,2020\n1,c,b,1,2021\n", WEIGHTED),
        ("from,to,Type,W\na,c,Undirected,3\nb,c,undirected,1\n", both_ways(WEIGHTED)),
        (",a,b,c\na,0,0,3\nb,,0,1\nc,0,0,NA\n", WEIGHTED),
        (",5,6,7\n5,0,0,3\n6,0,0,1\n7,0,0,0\n", {("5", "7"): 3, ("6", "7"): 1}),
    ],
)
def test_a_table_reads_the_same_through_pandas(tmp_path, text, expected):
    (path := tmp_path / "table.csv").write_text(text)
    assert arcs(fjbv.read_network(path)) == expected
    assert as_text(fjbv.Network(pd.read_csv(path))) == expected
    if text.startswith(","):
        assert as_text(fjbv.Network(pd.read_csv(path, index_col=0))) == expected


@pytest.mark.parametrize("text", ["from,to\n1,2\n2,x\n", "from,to\n1, 2\n2, x\n"])
def test_one_label_in_two_types_is_one_node(text):
    frame = pd.read_csv(io.StringIO(text))
    for given in (frame, frame.itertuples(index=False)):
        with pytest.warns(ReadingWarning, match="2 were read as one node"):
            assert arcs(fjbv.Network(given)) == {("1", "2"): 1, ("2", "x"): 1}


@pytest.mark.parametrize("header", [",X1,X2,X3,X4", ",01,02,03,04", "1,2,3,4"])
def test_a_matrix_whose_header_is_spelt_otherwise(header):
    rows = ["0,2,0,0", "0,0,1,0", "0,0,0,1", "1,0,0,0"]
    labelled = header.startswith(",")
    text = "\n".join([header, *(f"{k}," * labelled + row for k, row in enumerate(rows, 1))])
    frame = pd.read_csv(io.StringIO(text), index_col=0 if labelled else None)
    assert as_text(fjbv.Network(frame)) == unit("2 3", "3 4", "4 1") | {("1", "2"): 2}


@pytest.mark.parametrize("targets", ["bcc", "xyz"])
def test_a_cross_table_is_refused_with_a_conversion_that_works(targets):
    frame = pd.crosstab(list("aab"), list(targets))
    with pytest.raises(fjbv.InputError, match="two-mode") as caught:
        fjbv.Network(frame)
    converted = eval(str(caught.value).rpartition("pass ")[2], {"frame": frame})
    assert arcs(fjbv.Network(converted)) == dict.fromkeys(zip("aab", targets, strict=True), 1)


def test_an_arc_that_pandas_took_for_the_header():
    with pytest.warns(ReadingWarning, match="header=None"):
        fjbv.Network(pd.read_csv(io.StringIO("1,2\n2,3\n")))
    frame = pd.read_csv(io.StringIO("1,2\n2,3\n3,1\n"), header=None)
    assert as_text(fjbv.Network(frame)) == unit("1 2", "2 3", "3 1")


def test_labels_without_twins_keep_their_types():
    frame = pd.DataFrame({"key": [1, 2], "value": [" x", (0, 1)]})
    assert list(fjbv.Network(frame).nodes) == [1, " x", 2, (0, 1)]


def test_a_label_need_not_be_valid_unicode():
    assert list(fjbv.Network([("a\udc80", "b")]).nodes) == ["a\udc80", "b"]


def in_two_types(name, weights=(3, 1)):
    frame = pd.DataFrame({"source": ["a", "b"], "target": "c", name: weights})
    return frame, nx.from_pandas_edgelist(frame, edge_attr=True, create_using=nx.DiGraph)


@pytest.mark.parametrize("name", ["Weight", "value", "edge_weight"])
def test_a_usual_name_holds_the_weights(name):
    for given in in_two_types(name):
        assert arcs(fjbv.Network(given)) == WEIGHTED


def test_other_numbers_are_left_alone_with_advice_that_works():
    for given in in_two_types("calls"):
        with pytest.warns(ReadingWarning, match="use weight='calls' or weight=None") as caught:
            assert fjbv.scores(given, 0.5).equals(fjbv.scores(given, 0.5, weight=None))
        assert caught[0].filename == __file__
        assert arcs(fjbv.Network(given, "calls")) == WEIGHTED


def test_a_guess_that_cannot_be_weights_is_dropped():
    for given in in_two_types("value", (3, -1)):
        with pytest.warns(ReadingWarning, match="'value' was not taken.*negative"):
            assert arcs(fjbv.Network(given)) == dict.fromkeys(WEIGHTED, 1)


def test_only_the_exact_attribute_must_hold_weights():
    with pytest.warns(ReadingWarning, match="'Weight' was not taken"):
        assert arcs(fjbv.Network(in_two_types("Weight", "31")[1])) == dict.fromkeys(WEIGHTED, 1)
    with pytest.raises(fjbv.InputError, match="the weight '31' is not a number"):
        fjbv.Network(in_two_types("weight", "31")[1])


def test_unnamed_columns_count_as_pandas_counts():
    frame = pd.DataFrame([("a", "c", 3, 8), ("b", "c", 1, 9)])
    with pytest.raises(fjbv.InputError, match="or weight=2"):
        fjbv.Network(frame)
    assert arcs(fjbv.Network(frame, 2)) == WEIGHTED
    assert arcs(fjbv.Network(frame[[2, 0, 1]].set_axis(range(3), axis=1), 0)) == WEIGHTED


ANSWERS = pd.DataFrame(
    {
        "node": [*"acb"] * 3,
        "round": np.repeat([0, 1, 2], 3),
        "opinion": [1, 5, 2, 1, 3, 2, 1, 3.2, 2],
    }
)
CALLS = {
    "scores": lambda g, s, v: fjbv.scores(g, s),
    "response_matrix": lambda g, s, v: fjbv.response_matrix(g, s),
    "response_centralities": lambda g, s, v: fjbv.response_centralities(g, s),
    "response_graph": lambda g, s, v: nx.to_pandas_adjacency(fjbv.response_graph(g, s)),
    "steady_state": lambda g, s, v: fjbv.steady_state(g, s, v),
    "forecast": lambda g, s, v: fjbv.forecast(g, s, v, steps=2),
    "select_sources": lambda g, s, v: fjbv.select_sources(g, s, 1),
    "source_response": lambda g, s, v: fjbv.source_response(g, s, "a"),
    "broadcasting_gradient": lambda g, s, v: fjbv.broadcasting_gradient(g, s, "a"),
    "rank_confidence": lambda g, s, v: fjbv.rank_confidence(fjbv.sweep(g, [s, 0.5])),
    "draw_profiles": lambda g, s, v: fjbv.draw_profiles(g, 2),
    "sweep": lambda g, s, v: fjbv.sweep(g, [s, 0.5]),
    "fit": lambda g, s, v: fjbv.fit(g, ANSWERS).susceptibility,
}


@pytest.mark.filterwarnings("ignore::fjbv.errors.NoisyRankingWarning")
@pytest.mark.filterwarnings("ignore::fjbv.FadingOpinionWarning", "ignore:.*no cycle")
@pytest.mark.parametrize("name", CALLS)
def test_every_call_takes_every_kind_of_graph_and_attribute_names(tmp_path, name):
    call, s, v = CALLS[name], [0.1, 0.6, 0.3], [1.0, -2.0, 4.0]
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(TRIPLES)
    for node, *values in zip(graph, s, v, strict=True):
        graph.nodes[node].update(s=values[0], v=values[1], name=node)
    nx.write_graphml(graph, path := tmp_path / "graph")
    expected = repr(call(graph, s, v))
    assert repr(call(TRIPLES, s, v)) == expected
    for given in (graph, path, str(path), igraph.Graph.from_networkx(graph)):
        assert repr(call(given, "s", "v")) == expected


def test_lists_and_paths(tmp_path):
    (path := tmp_path / "arcs.txt").write_text("a c 3\nb c 1\n")
    records = [dict(zip(["from", "to", "count"], arc, strict=True)) for arc in TRIPLES]
    for given in (TRIPLES, [["a", "c", 3], ("b", "c")], records, path):
        assert arcs(fjbv.Network(given)) == WEIGHTED
    assert fjbv.select_sources(str(path), 0.5, 1).index[0] == "a"
    assert arcs(fjbv.Network(path, None)) == arcs(fjbv.Network({("a", "c"), ("b", "c")}))


@pytest.mark.parametrize(
    ("given", "problem"),
    [
        ([], "at least two nodes"),
        (["ab", "bc"], r"must be \(u, v\) or"),
        ([("a", "b", "heavy")], "'a' → 'b': the weight 'heavy'"),
        ([("a", None)], "row 0 has no node"),
        ([(["a"], "b")], "hashable"),
        ([[0, 1], [1, 0]], "arcs or the rows of a matrix"),
        (np.eye(4).tolist(), "NumPy array"),
        ({"a": ["b"]}, "not a dict"),
        (io.StringIO("a b\n"), "not a StringIO"),
        (nx.MultiDiGraph([(0, 1)]).edges, "the networkx graph itself"),
        (nx.Graph([(0, 1)]).edges(data=True), "the networkx graph itself"),
    ],
    ids=lambda value: type(value).__name__,
)
def test_unusable_lists(given, problem):
    with pytest.raises(fjbv.InputError, match=problem):
        fjbv.Network(given)


def test_igraph():
    graph = igraph.Graph.TupleList(TRIPLES, directed=True, weights=True)
    graph.vs["s"] = [0.1, 0.2, 0.3]
    assert arcs(fjbv.Network(graph)) == WEIGHTED
    assert fjbv.scores(graph, "s").equals(fjbv.scores(TRIPLES, [0.1, 0.2, 0.3]))
    assert arcs(fjbv.Network(igraph.Graph(3, [(0, 2)]))) == {(0, 2): 1, (2, 0): 1}


def write_json(graph, path):
    path.write_text(node_link(graph, "edges"))


@pytest.mark.parametrize("write", [None, nx.write_graphml, nx.write_gexf, nx.write_gml, write_json])
def test_values_can_name_a_node_attribute(tmp_path, write):
    graph, s, views = nx.cycle_graph("abc"), [0.25, 1.0, 0.5], [-2, 0, 7]
    for node, *values in zip(graph, s, views, strict=True):
        graph.nodes[node].update(open=values[0], view=values[1], club="x")
    graph.nodes["a"]["age"] = 1
    expected, given = fjbv.steady_state(graph, s, views), graph
    if write:
        write(graph, given := tmp_path / "graph")
    assert fjbv.steady_state(given, "open", "view").equals(expected)
    assert fjbv.steady_state(fjbv.Network(given), "open", "view", weight=None).equals(expected)
    for name, problem in {
        "age": "'age' is missing for the nodes 'b', 'c'",
        "club": "of node 'a' is 'x', not a number",
        "size": "the nodes have .*'open'",
    }.items():
        with pytest.raises(fjbv.InputError, match=problem):
            fjbv.scores(given, name)


def test_numbers_find_the_text_labels_of_a_file():
    pairs = [("1", "2"), ("2", "3")]
    assert fjbv.scores(pairs, {3: 0.1, 2: 0.5, 1: 1}).equals(fjbv.scores(pairs, [1, 0.5, 0.1]))
