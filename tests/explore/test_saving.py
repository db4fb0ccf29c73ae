"""The call itself, and the files that it writes."""

import subprocess
import sys
from xml.etree import ElementTree

import matplotlib as mpl
import networkx as nx
import pytest

import fjbv
from tests.explore.reading import HOSTILE

KARATE = fjbv.load("karate")


def words(figure, folder):
    figure.save(folder / "still.svg")
    return [each.text for each in ElementTree.parse(folder / "still.svg").findall(".//{*}text")]


def test_the_source_and_the_weights_can_be_chosen(tmp_path):
    graph = nx.DiGraph([("a", "c", {"calls": 1}), ("b", "c", {"calls": 3})])
    assert words(fjbv.explore(graph, 1, None), tmp_path)[0] == "Source: a"
    assert words(fjbv.explore(graph, 1, "calls"), tmp_path)[0] == "Source: b"
    title, facts, *_ = words(fjbv.explore(graph, 1, "calls", source="a"), tmp_path)
    assert title == "Source: a" and facts.startswith("Broadcasting 0.125 (rank 2)")


def test_tied_nodes_share_the_best_of_their_ranks(tmp_path):
    facts = words(fjbv.explore(nx.star_graph(4), 0.5, source=3), tmp_path)[1]
    assert facts.count("(joint rank 2)") == 1 and facts.count("(joint rank 1)") == 1


def test_a_dense_network_keeps_the_sources_arcs_and_says_what_it_left_out(tmp_path):
    figure = fjbv.explore(nx.complete_graph(40), 0.5)
    assert "Of 780 links" in " ".join(words(figure, tmp_path))
    still = ElementTree.parse(tmp_path / "still.svg")
    assert (len(still.findall("{*}path")), len(still.findall("{*}polygon"))) == (600, 39)


def test_bad_input_is_named():
    with pytest.raises(fjbv.InputError, match=r"source names nodes .* '33'"):
        fjbv.explore(KARATE, 0.5, source="33")
    with pytest.raises(fjbv.InputError, match="susceptibility must lie"):
        fjbv.explore(KARATE, 1.5)


@pytest.mark.parametrize("graph", [nx.empty_graph(2), nx.path_graph(2), nx.empty_graph(101)])
def test_the_barest_networks_are_drawn(graph, tmp_path):
    assert "Source: 0" in words(fjbv.explore(graph, 0.5), tmp_path)
    assert "nan" not in (tmp_path / "still.svg").read_text("utf-8")


@pytest.mark.filterwarnings("error", "ignore:'[a-zA-Z]+' deprecated - use")  # old matplotlib's own
def test_labels_stay_text_in_every_still_format(tmp_path):
    figure = fjbv.explore(nx.star_graph(HOSTILE), 0.5, source=HOSTILE[3])
    assert {f"Source: {HOSTILE[3]}", *HOSTILE[4:6]} <= set(words(figure, tmp_path))
    with mpl.rc_context({"text.usetex": True}):
        figure.save(tmp_path / "still.PNG")
        figure.save(tmp_path / "still.pdf")
    assert (tmp_path / "still.PNG").read_bytes().startswith(b"\x89PNG")
    (page,) = pytest.importorskip("pypdf").PdfReader(tmp_path / "still.pdf").pages
    assert HOSTILE[3] in page.extract_text()


def test_a_failed_save_leaves_the_earlier_file(tmp_path, monkeypatch):
    def fail(_figure, path, **_):
        path.write_text("half")
        raise OSError("the disk is full")

    figure, earlier = fjbv.explore(KARATE, 0.5), tmp_path / "still.png"
    earlier.write_text("earlier")
    monkeypatch.setattr("matplotlib.figure.Figure.savefig", fail)
    with pytest.raises((OSError, fjbv.FileError), match="disk is full"):
        figure.save(earlier)
    with pytest.raises(fjbv.FileError, match=r"\.html, \.svg, \.png or \.pdf"):
        figure.save(tmp_path / "still.jpg")
    with pytest.raises(fjbv.FileError, match="no folder"):
        figure.save(tmp_path / "missing" / "page.html")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["earlier"]


@pytest.mark.slow
def test_only_png_and_pdf_need_matplotlib(tmp_path):
    program = (
        "import sys, fjbv; sys.modules.update(matplotlib=None, IPython=None)\n"
        "figure = fjbv.explore(fjbv.load('karate'), 0.5)\n"
        "for ending in 'html', 'svg', 'png': figure.save(f'{sys.argv[1]}/figure.{ending}')"
    )
    done = subprocess.run([sys.executable, "-c", program, tmp_path], capture_output=True, text=True)
    assert "needs matplotlib: install the extra fjbv[report]" in done.stderr
    assert sorted(file.suffix for file in tmp_path.iterdir()) == [".html", ".svg"]


def test_a_network_too_large_to_embed_gets_the_still_figure_and_says_so(monkeypatch):
    monkeypatch.setattr("fjbv.plots.explorer.page.MOST_ENTRIES", 1000)
    page = fjbv.explore(nx.path_graph(400), 0.5)._repr_html_()
    assert "too large for an interactive page" in page and "joined to the neighbour" in page
    assert "<script" not in page
