"""Matrices, workbooks and graph formats, as their usual writers save them."""

import io
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse as sp

import fjbv
from tests.files.samples import ARCS, arcs, both_ways, workbook

GRAPH = nx.DiGraph([(*ends, {"weight": weight}) for ends, weight in ARCS.items()])
MATRIX = nx.to_pandas_adjacency(GRAPH)
MIXED = {("é", "b"): 2, ("b", "c"): 1, ("c", "b"): 1}


def with_part(data, name, change):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(saved, "w", 8) as new:
        for part in old.namelist():
            new.writestr(part, change(old.read(part)) if part == name else old.read(part))
    return saved.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        MATRIX.to_csv(),
        MATRIX.to_csv(sep=";", decimal=","),
        MATRIX.to_csv(sep="\t", index_label="from/to"),
        MATRIX.to_csv(sep=" ", index_label=False),
        MATRIX.iloc[::-1].to_csv(),
        MATRIX.replace(0, np.nan).to_csv(),
        "Who advises whom\n\n" + MATRIX.to_csv(),
        MATRIX.set_axis(["Café", "Head.nurse", "X007"], axis=1).to_csv(),  # as R renames them
    ],
)
def test_labelled_matrices(read, text):
    assert arcs(read(text)) == ARCS


@pytest.mark.parametrize("n", [5, pytest.param(1100, marks=pytest.mark.slow)])
def test_matrices_of_numbered_nodes(read, n):
    matrix = pd.DataFrame(2 * np.eye(n, k=1, dtype=int))
    expected = {(str(k), str(k + 1)): 2 for k in range(n - 1)}
    for labels in ({}, {"index": False}, {"index": False, "header": False}):
        assert arcs(read(matrix.to_csv(**labels))) == expected


def test_a_symmetric_matrix_is_not_doubled(read):
    for undirected in (False, True):
        network = read(",a,b\na,1,2\nb,2,0\n", undirected=undirected)
        assert arcs(network) == {("a", "a"): 1, ("a", "b"): 2, ("b", "a"): 2}


def test_three_weighted_arcs_are_not_a_matrix(read):
    assert arcs(read("1 2 5\n2 3 1\n3 1 2\n")) == {("1", "2"): 5, ("2", "3"): 1, ("3", "1"): 2}


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.Graph, nx.MultiDiGraph])
@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
def test_what_networkx_writes(tmp_path, write, kind):
    graph, expected = kind(GRAPH), both_ways(ARCS) if kind is nx.Graph else dict(ARCS)
    graph.add_node("R&D")
    if graph.is_multigraph():
        graph.add_edge("007", "Café", weight=1.0)
        expected["007", "Café"] += 1
    write(graph, tmp_path / "graph.gz")
    network = fjbv.read_network(tmp_path / "graph.gz")
    assert arcs(network) == expected
    assert list(network.nodes) == list(graph)


GEPHI_GEXF = """<?xml version='1.0' encoding='UTF-8'?>
<gexf xmlns="http://gexf.net/1.3" version="1.3" xmlns:viz="http://gexf.net/1.3/viz">
<graph defaultedgetype="directed" mode="static">
<nodes><node id="0" label="é"><viz:size value="4"/></node>
<node id="1" label="b"/><node id="2" label="c"/></nodes>
<edges><edge id="0" source="0" target="1" weight="2.0"/>
<edge id="1" source="1" target="2" type="undirected"/></edges></graph></gexf>"""
IGRAPH_GRAPHML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="v_name" for="node" attr.name="name" attr.type="string"/>
<key id="e_weight" for="edge" attr.name="weight" attr.type="double"><default>2</default></key>
<graph id="G" edgedefault="directed"><edge source="n0" target="n1"/>
<node id="n0"><data key="v_name">é</data></node><node id="n1"><data key="v_name">b</data></node>
<node id="n2"><data key="v_name">c</data></node>
<edge source="n1" target="n2" directed="false"><data key="e_weight">1</data></edge>
</graph></graphml>"""
GEPHI_GML = """graph
[
  Creator "Gephi"
  node [ id 0 label "é" graphics [ x 1.0 ] ] node [ id 1 label "b" ] node [ id 2 label "c" ]
  edge [ id 0 source 0 target 1 value 1.0 directed 1 ]
  edge [ id 1 source 0 target 1 value 1.0 directed 1 ]
  edge [ id 2 source 1 target 2 value 1.0 directed 0 ]
]"""
PAJEK = '% remark\r\n*Vertices 3\r\n1 "é" 0.1 0.2\r\n2 "b"\r\n3 c\r\n'


@pytest.mark.parametrize(
    "content",
    [
        GEPHI_GEXF,
        GEPHI_GEXF.replace("UTF-8", "UTF-16").encode("utf-16"),
        IGRAPH_GRAPHML.encode("latin-1"),
        GEPHI_GML,
        'Creator "igraph"\nVersion 1\n' + GEPHI_GML.replace("label", "name"),
        PAJEK + "*Arcs\n1 2 2 c Red\n*Edges\n2 3 c Blue\n",
        PAJEK + "*Arcslist\n1 2 2\n*Edgeslist\n2 3\n*Partition p\n*Vertices 3\n1\n1\n2\n",
        PAJEK + "*Matrix\n0 2 0\n0 0 1\n0.0 1 0\n",
    ],
)
def test_arcs_and_edges_mixed(read, content):
    assert arcs(read(content)) == MIXED


def test_shared_labels_do_not_merge_nodes(read):
    network = read(GEPHI_GEXF.replace('label="c"', 'label="b"'))
    assert list(network.nodes) == ["0", "1", "2"]
    assert "named by id" in network.describe()


def test_another_attribute_must_be_chosen(read):
    text = GEPHI_GML.replace("value 1.0", "calls 3")
    with pytest.raises(fjbv.FileError, match=r"line 5: 'calls' .* --weight calls"):
        read(text)
    assert arcs(read(text, weight="calls")) == {ends: 3 * w for ends, w in MIXED.items()}
    assert arcs(read(text, weight=None)) == MIXED


@pytest.mark.parametrize("form", [np.array, sp.coo_array])
@pytest.mark.parametrize("entries", [[[1, 2], [2, 0]], [[0, 0.5], [3, 0]]])
def test_matrix_market(tmp_path, form, entries):
    scipy.io.mmwrite(tmp_path / "m.mtx", form(np.array(entries)))
    network = fjbv.read_network(tmp_path / "m.mtx")
    assert list(network.nodes) == ["1", "2"]
    assert network.adjacency.toarray().tolist() == entries


def test_a_symmetric_pattern(read):
    network = read("%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 3")
    assert arcs(network) == {("1", "2"): 1, ("2", "1"): 1, ("3", "3"): 1}
    assert "undirected, no weight column" in network.describe()


def test_workbooks_from_pandas(read):
    edges = nx.to_pandas_edgelist(GRAPH)
    for frame, place in [(edges, {}), (MATRIX, {"startrow": 2, "startcol": 1})]:
        frame.to_excel(saved := io.BytesIO(), **place)
        assert arcs(read(saved.getvalue())) == ARCS


def test_workbook_cells_are_read_as_shown(read):
    rows = [["source", "target", "weight"], [7, 7.0, 1.234], [7, "NA", "0,5"]]
    book = openpyxl.load_workbook(io.BytesIO(workbook(arcs=rows)))
    book["arcs"]["A2"].number_format = "000"
    book.save(saved := io.BytesIO())
    assert arcs(read(saved.getvalue())) == {("007", "7"): 1.234, ("7", "NA"): 0.5}


def test_several_sheets(read):
    first, second = [["from", "to"], ["a", "b"]], [["from", "to"], ["c", "d"]]
    network = read(workbook(people=[["id", "age"], ["a", 3]], ties=first))
    assert arcs(network) == {("a", "b"): 1}
    assert "sheet 'ties'" in network.describe()
    with pytest.raises(fjbv.FileError, match=r"'May', 'June' all hold data.*--sheet May"):
        read(workbook(May=first, June=second))
    assert arcs(read(workbook(May=first, June=second), sheet="june")) == {("c", "d"): 1}
    with pytest.raises(fjbv.FileError, match="no sheet 'July'"):
        read(workbook(May=first), sheet="July")


ENTITIES = '<!DOCTYPE x [<!ENTITY a "aaaaaaaaaa"><!ENTITY b "&a;&a;&a;&a;">]>'
MARKET = "%%MatrixMarket matrix coordinate real general\n"


@pytest.mark.parametrize(
    ("content", "problem"),
    [
        (",a,b,c\na,0,1,0\nb,0,0,1\nd,1,0,0\n", "line 1: this looks like a matrix.*'c', 'd'"),
        (",a,b,c\na,0,1,0\nb,0,0,x\nc,1,0,0\n", "line 3: the weight 'x'"),
        (",a,b,c\na,0,1,0\nb,0,0,1,1\nc,1,0,0\n", "line 3: this row does not fit"),
        (ENTITIES + "<graphml>&b;</graphml>", "entities"),
        ('<!DOCTYPE x [<!ENTITY a SYSTEM "other.txt">]><gexf>&a;</gexf>', "entities"),
        ("<graphml>" + "<a>" * 1000, "nested beyond the limit"),
        ("<graphml><graph/>\n<graph/></graphml>", "line 2: a second graph"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        (GEPHI_GEXF[:-20], "line 7: the XML is malformed"),
        (GEPHI_GEXF.replace('target="2"', 'target="9"'), "line 7: the node '9' is not declared"),
        (GEPHI_GEXF.replace('id="2"', 'id="1"'), "line 5: the node '1' is declared twice"),
        (GEPHI_GEXF.replace('"2.0"', '"-2"'), "line 6: the weight -2 is negative"),
        (GEPHI_GML[:-1], "line 1: this . is never closed"),
        (GEPHI_GML.replace("source 1 ", ""), "line 7: an edge has no source"),
        (PAJEK + "*Arcs\n1 4\n", "line 7: the node '4' is not declared"),
        (PAJEK + "*Arcs\n1 2 heavy\n", "line 7: the weight 'heavy'"),
        (PAJEK, "no arcs"),
        ("*Vertices 99999999999\n", "line 1: .* the limit is"),
        (MARKET + "99999999999 99999999999 1\n1 2 1\n", "line 2: .* the limit is"),
        (MARKET + "2 2 99999999999\n1 2 1\n", "cut short"),
        (MARKET + "2 3 1\n1 2 1\n", "must be square"),
        (MARKET + "2 2 2\n1 2 1\n2 1 0,5\n", "line 4: this is not an entry"),
        (MARKET + "2 2 2\n1 2 1\n2 1 -1\n", "line 4: the weight -1 is negative"),
        (MARKET + "2 2 1\n1 3 1\n", "line 3"),
    ],
)
def test_bad_files(read, content, problem):
    with pytest.raises(fjbv.FileError, match=problem):
        read(content)


def test_a_formula_is_not_run(read):
    with pytest.raises(fjbv.FileError, match="line 2: the weight is missing"):
        read(workbook(arcs=[["from", "to", "weight"], ["a", "b", "=1+1"], ["b", "a", 1]]))


def test_hostile_workbooks(read, monkeypatch):
    data, sheet = workbook(arcs=[["from", "to"], ["a", "b"]]), "xl/worksheets/sheet2.xml"
    with pytest.raises(fjbv.FileError, match=r"unsafe.*Entities"):
        read(with_part(data, sheet, lambda xml: ENTITIES.encode() + xml))
    monkeypatch.setattr("fjbv.files.content.FREE_BYTES", 2**20)
    with pytest.raises(fjbv.FileError, match="unpacks to more than"):
        read(with_part(data, sheet, lambda xml: xml + b" " * 2**23))
