"""What a user of the first release could have written: every public call, argument and flag."""

import contextlib
import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import scipy.sparse as sp

import fjbv
from fjbv.cli import main

ARCS = [
    ("oak", "elm", 2.0),
    ("elm", "ash", 1.0),
    ("ash", "oak", 3.0),
    ("oak", "ash", 0.5),
    ("ash", "007", 4.0),
    ("fir", "007", 1.5),
    ("007", "elm", 1.0),
]
S = {"oak": 0.3, "elm": 0.9, "ash": 0.6, "007": 0.75, "fir": 0.0}
V = {"oak": 1.0, "elm": -2.0, "ash": 0.5, "007": 3.0, "fir": 4.0}
FRAME = pd.DataFrame(ARCS, columns=["source", "target", "weight"])
G = nx.DiGraph()
G.add_weighted_edges_from(ARCS, weight="trust")
ON = {"graph": G, "susceptibility": S, "weight": "trust"}
METHOD = {"method": "exact", "tolerance": 0.01, "seed": 3}
READING = {
    "source": "b",
    "target": 1,
    "weight": "c",
    "undirected": False,
    "reverse": True,
    "header": True,
    "comments": True,
    "layout": "edges",
    "delimiter": ";",
    "decimal": "comma",
    "encoding": "cp1251",
}
READING_FLAGS = (
    "--source b --target 1 --weight c --reverse --header --comments --layout edges "
    "--delimiter ; --decimal comma --encoding cp1251"
)


def write_inputs():
    FRAME.to_csv("arcs.csv", index=False)
    FRAME.to_csv("bare.csv", index=False, header=False)
    FRAME.to_excel("arcs.xlsx", sheet_name="ties", index=False)
    nx.to_pandas_adjacency(G, weight="trust").to_csv("matrix.csv")
    Path("odd.txt").write_text("# ties\na;b;c\nдуб;вяз;1,5\nвяз;ель;2\nдуб;ель;1\n", "cp1251")
    pd.Series(S, name="susceptibility").rename_axis("node").to_csv("s.csv")
    Path("candidates.txt").write_text("elm\nfir\n007\n")


def command(line):
    """Run a command that saves ``out.csv``, and read that."""
    with contextlib.redirect_stderr(io.StringIO()):
        assert main([*line.split(), "--out", "out.csv"]) == 0
    return pd.read_csv("out.csv", dtype={"node": str}, index_col="node")


def problem():
    return fjbv.BoundaryProblem(opinions=V, **ON)


def swept():
    with ThreadPoolExecutor(1) as pool:
        profiles = fjbv.draw_profiles(G, count=3, seed=2, shape=(2, 3), bounds=(0.1, 0.8))
        return fjbv.sweep(G, profiles, "trust", executor=pool, progress=False, **METHOD)


def network():
    made = fjbv.Network(graph=G, weight="trust")
    names = ["nodes", "n_nodes", "n_arcs", "W", "adjacency", "out_strength", "in_strength"]
    return {name: getattr(made, name) for name in names} | {"graph": made.to_networkx()}


def adrift():
    try:
        fjbv.steady_state(nx.path_graph(2), 1, [0, 1])
    except fjbv.NoSteadyStateError as error:
        return error.nodes


CALLS = {
    "load": lambda: [
        fjbv.scores(fjbv.load(name=name), 0.5).iloc[:3]
        for name in ("karate", "lesmis", "erdos_renyi", "dcsbm", "preferential")
    ],
    "Network": network,
    "Network.describe": lambda: fjbv.Network(FRAME).describe(),
    "Network of a table": lambda: [fjbv.Network(FRAME), fjbv.Network(FRAME, None)],
    "Network of a matrix": lambda: [
        fjbv.Network(form(nx.to_pandas_adjacency(G, weight="trust")))
        for form in (pd.DataFrame, np.array, lambda table: sp.csr_matrix(table.to_numpy()))
    ],
    "read_network": lambda: [
        fjbv.read_network(path="odd.txt", **READING),
        fjbv.read_network(Path("arcs.xlsx"), sheet="ties", undirected=True, weight=None),
        fjbv.read_network("matrix.csv", layout="matrix"),
    ],
    "scores": lambda: fjbv.scores(**ON, **METHOD),
    "scores.attrs": lambda: dict.fromkeys(fjbv.scores(**ON, method="estimate").attrs),
    "scores estimated": lambda: fjbv.scores(**ON, method="estimate").iloc[:0],
    "response_matrix": lambda: [
        fjbv.response_matrix(**ON, method=method) for method in ("factorisation", "per_source")
    ],
    "steady_state": lambda: fjbv.steady_state(opinions=V, **ON),
    "steady_state fading": lambda: fjbv.steady_state(FRAME, 0.5, V),
    "NoSteadyStateError": adrift,
    "BoundaryProblem": lambda: [
        problem().interior,
        problem().boundary,
        problem().trajectory(steps=3),
        problem().steady_state(),
        problem().stabilisation_time(epsilon=1e-3),
        problem().green(),
        problem().boundary_response(),
        problem().sensitivity(),
        problem().perturbation_bound(other=G, weight=None),
    ],
    "spectral_form": lambda: [
        (form := fjbv.BoundaryProblem(nx.path_graph(4), [0, 0.5, 0.5, 0.5]).spectral_form()).green,
        form.eigenvalues,
        abs(form.eigenvectors),
    ],
    "select_sources": lambda: fjbv.select_sources(k=2, candidates=list(S)[1:], **ON, **METHOD),
    "source_response": lambda: fjbv.source_response(source="oak", epsilon=1e-3, **ON),
    "timing_matrices": lambda: fjbv.timing_matrices(epsilon=1e-3, **ON),
    "broadcasting_gradient": lambda: fjbv.broadcasting_gradient(source="oak", **ON),
    "response_graph": lambda: fjbv.response_graph(threshold=0.2, **ON),
    "response_centralities": lambda: fjbv.response_centralities(threshold=0.1, damping=0.7, **ON),
    "centralisation": lambda: fjbv.centralisation(scores=[3, 1, 0]),
    "gini": lambda: fjbv.gini(scores=[3, 1, 0]),
    "sweep": swept,
    "rank_confidence": lambda: fjbv.rank_confidence(swept=swept(), k=2, level=0.9),
    "rank_confidence.attrs": lambda: dict.fromkeys(
        fjbv.rank_confidence(swept()).attrs["reliability"]
    ),
}
COMMANDS = [
    "rank arcs.csv -s 0.6 --top 2 --by reception --method exact --tolerance 0.01",
    "rank arcs.csv --susceptibility s.csv --unweighted --undirected",
    "rank karate --profiles 3 --seed 4",
    "rank arcs.xlsx -s 0,6 --sheet ties",
    "rank bare.csv -s 0.6 --no-header --no-comments",
    f"rank odd.txt -s 0.6 {READING_FLAGS}",
    "select arcs.csv -k 2 -s s.csv --candidates elm 007 fir --method exact --tolerance 0.01",
    "select arcs.csv --profiles 2 --seed 1 --candidates candidates.txt",
    f"select odd.txt --susceptibility 0.5 {READING_FLAGS}",
]
CALLS |= {line: lambda line=line: command(line) for line in COMMANDS}
