"""Edge lists as people and programs save them need no keyword."""

import gzip

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fjbv
from fjbv.files import delimited
from tests.files.samples import ARCS, CHAIN, CLEAN, arcs, both_ways

BODY = CLEAN.partition("\n")[2]
FRAME = pd.DataFrame([(*ends, w) for ends, w in ARCS.items()], columns=["from", "to", "weight"])
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")

SAME_NETWORK = {
    "clean": CLEAN,
    "no header": BODY,
    "no last line end": CLEAN.strip(),
    "UTF-8 mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "doubled returns": CLEAN.replace("\n", "\r\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode("utf-16")),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs, no header": BODY.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "semicolons": SEMICOLONS,
    "semicolons, no header": SEMICOLONS.partition("\n")[2],
    "thousands, German": SEMICOLONS.replace("1200", "1.200"),
    "thousands, English": CLEAN.replace("1200", '"1,200"'),
    "quoted decimal comma": CLEAN.replace("1.5", '"1,5"'),
    "Excel's hint": "sep=;\n" + SEMICOLONS,
    "header case": " SOURCE ,Target,Weight\n" + BODY,
    "other names": "Sender ID,recipient_id,Count\n" + BODY,
    "unknown names": "boss,worker,weight\n" + BODY,
    "column order": FRAME[["weight", "to", "from"]].to_csv(index=False),
    "stray spaces": CLEAN.replace(",", " , ").replace("\n", " \n"),
    "stray tabs": BODY.replace(",", ",\t"),
    "no-break space": CLEAN.replace("\nHead nurse", "\n\xa0Head\xa0nurse"),
    "decomposed accent": CLEAN.replace(",Café", ",Cafe\u0301"),
    "blank rows": "\n" + CLEAN.replace("\n", "\n\n,,\n"),
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "title": "Advice, from one to another\nExported,2024-01-31\n\n" + CLEAN,
    "title, no header": "Advice at the clinic,,\n\n" + BODY,
    "comments": "# advice\n" + CLEAN + "# the end, at last\n",
    "pandas with its index": FRAME.to_csv(),
    "pandas, unnamed columns": FRAME.set_axis(["a", "b", "weight"], axis=1).to_csv(sep="\t"),
    "R write.csv": '"","from","to","weight"\n"1","Café","Head nurse",1.5\n'
    '"2","Head nurse","007",2\n"3","007","Café",1200\n',
    "R write.table": '"from" "to" "weight"\n"1" "Café" "Head nurse" 1.5\n'
    '"2" "Head nurse" "007" 2\n"7" "007" "Café" 1200\n',
    "R write.table, no quotes": "from\tto\tweight\n1\tCafé\tHead nurse\t1.5\n"
    "2\tHead nurse\t007\t2\n3\t007\tCafé\t1200\n",
    "a note of two lines": CLEAN.replace("weight", "weight,note").replace("1.5", '1.5,"a\n# b"'),
}


@pytest.mark.parametrize("form", SAME_NETWORK)
def test_the_form_does_not_change_the_network(read, form):
    network = read(SAME_NETWORK[form])
    assert arcs(network) == ARCS
    assert list(network.nodes) == ["Café", "Head nurse", "007"]  # which seeded profiles follow


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3\n",
        "  1   2\n\t2 \t 3 \n",
        "1 2 # first\n2 3\n",
        "1 2 {}\n2 3 {}\n",
        "1 2 1,0\n2 3 1\n",
        "u v\n1 2\n2 3\n",
        "Links from one page to another\n1 2\n2 3\n",
        "#made by a script\n1 2\n2 3\n",
        "# Directed graph: a, b\n# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n",
        "#Target\tSource\n2\t1\n3\t2\n",
        "#\tsource\ttarget\n1\t1\t2\n2\t2\t3\n",
        "#,source,target\n1,1,2\n2,2,3\n",
        "% asym unweighted\n% 2 3 3\n1 2\n2 3\n",
        "% asym positive\n1 2 1\t1200000000\n2 3 1\t1200000001\n",
        "1\t2\tretweet\t0\t#a\n2\t3\tretweet\t1\t#a\t#b\n",
        "source,target,timestamp,edge_id\n1,2,1200000000,5\n2,3,1200000001,6\n",
    ],
)
def test_numbered_nodes(read, text):
    assert arcs(read(text)) == CHAIN


@pytest.mark.parametrize("first", ["% sym unweighted", "# Undirected graph: roads.txt"])
def test_a_comment_declares_the_network_undirected(read, first):
    assert arcs(read(first + "\n1 2\n2 3\n")) == both_ways(CHAIN)


def test_gephi_gives_each_row_its_direction(read):
    network = read(
        "Source,Target,Type,Id,Label,timeset,Weight\na,b,Directed,0,,,2.0\nb,c,Undirected,1,,,3.0\n"
    )
    assert arcs(network) == {("a", "b"): 2, ("b", "c"): 3, ("c", "b"): 3}


def test_another_column_called_type_is_not_a_direction(read):
    network = read("source,target,type\n1,2,mutual\n2,3,kin\n")
    assert arcs(network) == CHAIN
    assert "1 column ignored ('type')" in network.describe()


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize("extra", [{}, {"note": "a, 'weight': 9}", "tags": {"weight": 7}}])
def test_networkx_dictionaries(read, tmp_path, delimiter, extra):
    graph = nx.DiGraph(
        [("a", "b", {**extra, "weight": np.float64(0.5)}), ("b", "c", {"weight": 2})]
    )
    nx.write_edgelist(graph, tmp_path / "made", delimiter=delimiter)
    assert arcs(read((tmp_path / "made").read_bytes())) == {("a", "b"): 0.5, ("b", "c"): 2}


@pytest.mark.parametrize("code", ["0", "NA"])
def test_no_tie_reads_dictionaries_as_it_reads_a_column_of_weights(read, code):
    rows = [(0, 1, 1), (1, 2, 0), (2, code, 2), (3, 1, 5)]
    column = read("".join(f"{u} {v} {w}\n" for u, v, w in rows), no_tie=code)
    network = read("".join(f"{u} {v} {{'weight': {w}}}\n" for u, v, w in rows), no_tie=code)
    assert list(network.nodes) == list(column.nodes)
    assert network.adjacency.toarray().tolist() == column.adjacency.toarray().tolist()
    assert network.adjacency.sum() == (8 if code == "0" else 6)


def test_a_weight_far_down_a_list_of_empty_dictionaries_counts(read):
    network = read("1 2 {}\n" * 1500 + "2 3 {'weight': 4}\n")
    assert arcs(network) == {("1", "2"): 1500, ("2", "3"): 4}


def test_labels_stay_as_typed(read):
    labels = [
        "007",
        "7",
        "7.0",
        "NA",
        "null",
        "nan",
        "#tag",
        "a b",
        "a, b",
        'a "b"',
        "=1+1",
        "東京",
    ]
    frame = pd.DataFrame({"source": labels[:-1], "target": labels[1:]})
    for separator in ",;\t":
        network = read(frame.to_csv(index=False, sep=separator))
        assert list(network.nodes) == labels
    assert "'7' and '7.0' are different nodes" in network.describe()


def test_weights_keep_every_digit(read):
    weights = np.random.default_rng(0).random(50) * 10.0 ** np.arange(-25, 25)
    text = "".join(f"hub,n{k},{weight:.45f}\n" for k, weight in enumerate(weights))
    assert list(arcs(read(text)).values()) == list(weights)


def test_hashtags_need_no_header(read):
    assert arcs(read("#a #b\n#b c\n")) == {("#a", "#b"): 1, ("#b", "c"): 1}


def test_a_first_row_is_data_if_its_label_comes_back_far_down(read):
    assert read("first,second\n" + "third,fourth\n" * 1500 + "fourth,first\n").n_arcs == 3


def test_a_follows_list_and_a_header_of_numbers_get_a_hint(read):
    assert "use --reverse" in read("follower,followee\nred,blue\n").describe()
    assert "use --header if pandas" in read("0,1\n1,2\n2,3\n").describe()


def test_keywords(read):
    text = "follower,followed,likes,replies\na,b,1,5\nb,c,2,6\n"
    chosen = read(text, source="Followed", target=1, weight="replies")
    assert arcs(chosen) == arcs(read(text, weight=4, reverse=True))
    assert arcs(chosen) == {("b", "a"): 5, ("c", "b"): 6}
    assert arcs(read(text, weight=None, undirected=True)) == both_ways(
        {("a", "b"): 1, ("b", "c"): 1}
    )


def test_the_description_leaves_nothing_unsaid(read):
    said = read(("My title\n# remark\n" + CLEAN + BODY).encode("cp1252"), reverse=True).describe()
    for part in [
        "3 nodes, 3 arcs, directed, weights from 'weight', 3 duplicate arcs merged",
        "arcs reversed",
        "Windows-1252 (if 'Café' on line 4",
        "title 'My title' on line 1 skipped",
        "1 comment line skipped",
    ]:
        assert part in said


@pytest.mark.parametrize(
    "row", ["{},{},{}", "{}\t{}\t{}", '"{}" "{}" {}', "{} {} {{'weight': {}}}", "{};{};{},5"]
)
def test_a_large_regular_file_is_not_read_row_by_row(save, monkeypatch, row):
    monkeypatch.delattr(delimited, "_split_quoted")
    most = 2000
    text = "# remark\n" + "".join(row.format(k, k + 1, 7) + "\n" for k in range(10 * most))
    assert fjbv.read_network(save(text)).n_arcs == 10 * most


def test_both_ways_of_reading_agree_on_damaged_files(save, monkeypatch):
    def outcome(path, idle):
        monkeypatch.setattr(delimited, "_quotes_are_idle", idle)
        try:
            return arcs(fjbv.read_network(path))
        except fjbv.FileError as error:
            return str(error)

    rng, idle = np.random.default_rng(0), delimited._quotes_are_idle
    texts = [text for text in SAME_NETWORK.values() if isinstance(text, str)]
    texts += ["1 2 3\n2 3 4\n3 1 5\n1 3 1\n", "a b {'weight': 1}\nb c {'weight': 2}\n" * 2] * 5
    for _ in range(400):
        text = texts[rng.integers(len(texts))]
        at = rng.integers(len(text))
        path = save(text[:at] + rng.choice([*'",; \t\n#%.-e{}', ""]) + text[at + rng.integers(2) :])
        assert outcome(path, idle) == outcome(path, lambda *_: False), path.read_text()


@pytest.mark.parametrize(
    ("name", "described"),
    [
        ("email-Eu-core.txt", "1,005 nodes, 25,571 arcs, directed, no weight column"),
        ("retweet.edges.gz", "18,470 nodes, 48,365 arcs, directed, no weight column, 12,792 dup"),
        ("large/enwiki_math.edges.gz", "15,220 nodes, 194,103 arcs, directed, no weight column"),
        ("large/email-Enron.edges.gz", "87,273 nodes, 321,918 arcs, directed, weights from 'W"),
        ("large/tech-RL-caida.edges.gz", "190,914 nodes, 607,610 arcs, directed, no weight col"),
    ],
)
@pytest.mark.slow
def test_published_edge_lists(file_or_skip, name, described):
    path = file_or_skip(name)
    network = fjbv.read_network(path)
    assert network.describe().startswith(described)
    if name.startswith("retweet"):
        expected = {(str(u), str(v)): w for (u, v), w in arcs(fjbv.load("conover")).items()}
        assert arcs(network) == expected
