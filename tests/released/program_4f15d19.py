"""What the second release added: fits, forecasts, the figure, and more kinds of input."""

import pickle
import shutil
import warnings
from functools import cache
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd

import fjbv
from tests.released import program_4c8ed0c as first
from tests.released.history import STORED
from tests.released.program_4c8ed0c import ARCS, FRAME, ON, READING_FLAGS, G, S, V, command

RETURNED = ["fjbv.fitting:Fit", "fjbv.plots.explorer:Explorer"]
TOPICS = pd.DataFrame({"tax": V, "rail": {name: 10 * s for name, s in S.items()}})
PAJEK = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs :1 "likes"\n1 2 2\n*Arcs :2 "asks"\n2 3 1\n3 1 4\n'
SIGNS = {"html": b"<!doctype html", "svg": b"<svg", "png": b"\x89png", "pdf": b"%pdf"}


def write_inputs():
    first.write_inputs()
    for name in ("class.csv", "survey.csv", "fit.csv", "fit.xlsx"):
        shutil.copy(STORED / name, name)  # the release fitted the first two and saved the others
    waves().to_csv("waves.csv")
    TOPICS.rename_axis("node").to_csv("topics.csv")
    pd.Series(V, name="opinion").rename_axis("node").to_csv("v.csv")
    Path("odd-v.txt").write_text("node;opinion\nдуб;1,5\nвяз;0\nель;4\n", "cp1251")
    Path("odd-waves.txt").write_text("node;1;2\nдуб;1,5;1\nвяз;0;0\nель;4;4\n", "cp1251")
    Path("two.net").write_text(PAJEK)
    Path("lists.txt").write_text("a b c\nb c\nc a\n")
    nx.write_graphml(with_attributes(), "trees.graphml")


def with_attributes():
    graph = nx.from_pandas_edgelist(FRAME, edge_attr="weight", create_using=nx.DiGraph)
    nx.set_node_attributes(graph, S, "open")
    nx.set_node_attributes(graph, V, "view")
    return graph


def survey():
    return pd.read_csv(STORED / "survey.csv")


def waves():
    return survey().query("topic == 'tax'").pivot(index="node", columns="round", values="opinion")


@cache
def fitted(self_weight=0.0):
    ties = pd.read_csv(STORED / "class.csv").rename(columns={"weight": "trust"})
    return fjbv.fit(graph=ties, answers=survey(), weight="trust", self_weight=self_weight)


def members(fit):
    names = ["susceptibility", "pooled", "self_weight", "spread", "people_differ", "reliability"]
    return {name: getattr(fit, name) for name in [*names, "interval"]}


def saved_figure(ending):
    fjbv.explore(source="ash", **ON).save(path=f"figure.{ending}")
    return SIGNS[ending] in Path(f"figure.{ending}").read_bytes()[:200].lower()


def warns(category, call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return any(issubclass(each.category, category) for each in caught)


def raises(category, call):
    try:
        call()
    except category:
        return True
    return False


CALLS = {
    "fit": lambda: members(fitted()),
    "fit with a self-weight": lambda: [members(fitted(0.3)), members(fitted("fit"))],
    "fit of a wide table": lambda: members(fjbv.fit("class.csv", waves())),
    "fit without noise": lambda: (
        fjbv.fit(
            nx.Graph([("a", "b")]),
            pd.DataFrame({1: [0, 8], 2: [2, 4], 3: [1, 5]}, ["a", "b"]),
            None,
        ).susceptibility
    ),
    "Fit.profiles": lambda: [fitted().profiles(count=2, seed=3), fitted().profiles().shape],
    "Fit.validation": lambda: [fitted().validation.to_dict("index"), fitted().validation.attrs],
    "forecast": lambda: [
        fjbv.forecast(opinions=V, **ON),
        fjbv.forecast(G, S, TOPICS, 2, "trust", self_weight=0.4),
        fjbv.forecast(FRAME, 0.5, np.arange(5), steps=0),
        fjbv.forecast(nx.cycle_graph(3), 1, [0, 3, 9]),
    ],
    "explore": lambda: [name in fjbv.explore(**ON)._repr_html_() for name in S],
    "Explorer.save": lambda: {ending: saved_figure(ending) for ending in SIGNS},
    "errors": lambda: [
        raises(fjbv.FileError, lambda: fjbv.explore(**ON).save("figure.txt")),
        raises(fjbv.InputError, lambda: fjbv.explore(source="yew", **ON)),
        raises(fjbv.InputError, lambda: fjbv.fit("class.csv", waves()[[1]])),
        raises(fjbv.NoSteadyStateError, lambda: fjbv.forecast(nx.path_graph(2), 1, [0, 1])),
    ],
    "warnings": lambda: [
        warns(fjbv.FadingOpinionWarning, lambda: fjbv.steady_state(FRAME, 0.5, V)),
        warns(fjbv.ReadingWarning, lambda: fjbv.Network(G)),
    ],
    "Network of other things": lambda: [
        fjbv.Network("arcs.csv"),
        fjbv.Network(ARCS),
        fjbv.Network([arc[:2] for arc in ARCS]),
        fjbv.Network(igraph.Graph.TupleList(ARCS, directed=True, weights=True)),
        pickle.loads(pickle.dumps(fjbv.Network(with_attributes()))).attributes,
    ],
    "node attributes": lambda: [
        fjbv.read_network("trees.graphml").attributes,
        fjbv.scores("trees.graphml", "open"),
        fjbv.steady_state(with_attributes(), "open", "view"),
        fjbv.forecast(with_attributes(), "open", "view"),
    ],
    "read_network": lambda: [
        fjbv.read_network("two.net", relation=2),
        fjbv.read_network("two.net", relation="all"),
        fjbv.read_network("lists.txt", layout="adjlist"),
    ],
}
COMMANDS = [
    "fit class.csv survey.csv",
    "fit class.csv survey.csv --self-weight fit --unweighted",
    "fit class.csv waves.csv --self-weight 0.2",
    f"fit odd.txt odd-waves.txt {READING_FLAGS}",
    "forecast arcs.csv v.csv -s s.csv",
    "forecast arcs.csv topics.csv --susceptibility 0.6 --steps 2 --self-weight 0.3",
    "forecast trees.graphml view -s open",
    f"forecast odd.txt odd-v.txt -s 0.5 {READING_FLAGS}",
    "rank class.csv -s fit.csv",
    "select class.csv -k 3 -s fit.xlsx",
    "rank two.net -s 0.5 --relation 2",
    "rank trees.graphml -s open",
]
CALLS |= {line: lambda line=line: command(line) for line in COMMANDS}
