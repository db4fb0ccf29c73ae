"""Nominations, codes for no tie, and the files that survey tools and statistics packages save."""

import gzip
import io
import lzma
import sys
import warnings

import numpy as np
import pandas as pd
import pytest

import fjbv
from fjbv.cli import main
from fjbv.errors import ReadingWarning
from fjbv.network import align
from tests.files.samples import advice, arcs, turned, unit, workbook, zipped

SURVEY = "id,pal1,pal2,age\n11,12,13,30\n12,13,,41\n13,11,12,52\n14,,,63\n"
TIES = unit("12 11", "13 11", "13 12", "11 13", "12 13")
FRAME = pd.read_csv(io.StringIO(SURVEY))
QUESTIONS = "Who are you?,Whom do you ask? (1),Whom do you ask? (2),How old are you?\n"
IMPORT_IDS = ",".join(f'"{{""ImportId"":""QID{k}""}}"' for k in range(4)) + "\n"
QUALTRICS = SURVEY.replace("age\n", "age\n" + QUESTIONS + IMPORT_IDS)
RING = np.roll(np.eye(12, dtype=int), 1, axis=1)
RING_ARCS = unit(*(f"{k} {(k + 1) % 12}" for k in range(12)))


def rows(matrix):
    return "".join(" ".join(map(str, row)) + "\n" for row in matrix)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (SURVEY, {"named": "pal1,pal2"}),
        (SURVEY, {"named": ["PAL 1", 3], "respondent": 1}),
        (SURVEY.replace(",", ";"), {"named": "2,3"}),
        (SURVEY.partition("\n")[2], {"named": [2, 3]}),
        ("Wave 1\n\n" + SURVEY, {"named": "pal?"}),
        (FRAME.to_csv(), {"named": "pal*"}),
        (FRAME.to_csv(sep=";", decimal=","), {"named": "pal*"}),
        (FRAME.to_csv(na_rep="NA", sep=" ", index=False), {"named": "pal*"}),
        (FRAME.fillna(-7).to_csv(), {"named": "pal*", "no_tie": -7}),
        (FRAME.iloc[:, ::-1].to_csv(), {"named": "pal*"}),
        (SURVEY.replace("id", "desk"), {"named": "pal*", "respondent": "desk"}),
        ('name,"Ask, mostly"\n11,"12, 13"\n12,13\n13,11 12\n14\n', {"named": "Ask, mostly"}),
        ("id\tasks\n11\t12;13\n12\t13;\n13\t11|12\n14\tNA\n", {"named": 2}),
        (QUALTRICS, {"named": "pal*"}),
        (QUALTRICS.replace(",", "\t").encode("utf-16"), {"named": "pal*"}),
        (
            workbook(
                a=[
                    ["ResponseId", "id", "q"],
                    ["Response ID", "You", "Whom?"],
                    ["R", 11, "12,13"],
                    ["S", 12, 13],
                    ["T", 13, "11,12"],
                    ["U", 14],
                ]
            ),
            {"named": "q"},
        ),
    ],
    ids=lambda value: "" if isinstance(value, bytes) else str(value)[:30],
)
def test_those_named_influence_the_respondent(read, content, options):
    network = read(content, **options)
    assert arcs(network) == TIES
    assert list(network.nodes) == ["11", "12", "13", "14"]
    assert arcs(read(content, **options, reverse=True)) == turned(TIES)


def test_a_dataframe_is_read_as_its_file_is():
    expected = {(int(u), int(v)): 1 for u, v in TIES}
    unnamed = FRAME.set_index("id").rename_axis(None).drop(columns="age")
    lists = FRAME[["id"]].assign(pals=[[12, 13], [13], [11, 12], []])
    for frame in (
        FRAME,
        FRAME.set_index("id"),
        FRAME.convert_dtypes(),
        FRAME.astype(float),
        unnamed,
        lists,
    ):
        network = fjbv.read_network(frame, named="pal*")
        assert (arcs(network), list(network.nodes)) == (expected, [11, 12, 13, 14])
    assert arcs(fjbv.read_network(pd.read_csv(io.StringIO(QUALTRICS)), named="pal*")) == TIES
    with pytest.raises(fjbv.InputError) as caught:
        fjbv.Network(FRAME)
    advised = eval(str(caught.value).rpartition("use ")[2], {"fjbv": fjbv, "data": FRAME})
    assert arcs(advised) == expected


def test_the_flags_reach_the_reader(save, capsys):
    path = save(FRAME.fillna(-7).rename(columns={"id": "desk"}).to_csv())
    flags = ["--named", "pal*", "--respondent", "desk", "--no-tie=-7"]
    assert main(["rank", str(path), "-s", "0.5", *flags]) == 0
    assert "4 nodes, 5 arcs" in capsys.readouterr().err


def test_a_comma_in_a_name_separates_nobody(read):
    text = 'name,asks\n"Lee, Bo",Ann\nAnn,"Lee, Bo, Cy"\nCy,"Lee, Bo"\n'
    expected = [("Ann", "Lee, Bo"), ("Lee, Bo", "Ann"), ("Cy", "Ann"), ("Lee, Bo", "Cy")]
    assert arcs(read(text, named="asks")) == dict.fromkeys(expected, 1)


def test_those_named_need_no_row(read):
    network = read(SURVEY.replace("14,,", "14,15,"), named="pal*")
    assert arcs(network) == TIES | unit("15 14")
    assert "1 named with no row ('15')" in network.describe()


@pytest.mark.parametrize("odd", ["012", "12.", "#REF!"])
def test_a_misspelt_name_is_pointed_out(read, odd):
    with pytest.warns(ReadingWarning, match=f"'{odd}' were read as people"):
        read(SURVEY.replace("14,,", f"14,{odd},") + "15,11,,7\n", named="pal*")


@pytest.mark.parametrize("code", ["0", "-9", "999", "none", "55"])
def test_a_code_for_nobody_is_pointed_out(read, code):
    text = FRAME.convert_dtypes().to_csv(na_rep=code, index=False)
    with pytest.warns(ReadingWarning, match="has no row of its own") as caught:
        assert code in read(text, named="pal*").nodes
    assert arcs(read(text, named="pal*", **advice(str(caught[0].message))[0])) == TIES


@pytest.mark.parametrize(
    ("content", "options", "problem"),
    [
        (SURVEY, {"named": "friend*"}, "no column 'friend\\*'; the columns are 'id', 'pal1'"),
        (SURVEY, {"named": "pal*", "respondent": "pal*"}, "fits 2 columns"),
        (SURVEY, {"named": "pal*", "source": 1}, "leaves no source"),
        (SURVEY, {"named": "*"}, "no column is left for who answered"),
        (SURVEY, {"named": True}, "no column 'True'"),
        (SURVEY.replace("id", "desk"), {"named": "pal*"}, "--respondent desk"),
        (SURVEY.replace("\n12", "\n"), {"named": "pal*"}, "line 3: .* names no respondent"),
        ("id,f\n1,Ann\n2,Bo\n", {"named": "f"}, "such as 'Ann', .* 'id' holds '1', '2'"),
        ("id,ego,f\n1,2,1\n2,1,2\n", {"named": "f"}, "--respondent id .* or --respondent ego"),
        ("id,f\n1,2\n2,1,3\n", {"named": "f"}, "line 3: .* has 3 cells"),
        ("digraph { a -> b }", {"named": 2}, "is for tables"),
    ],
)
def test_unusable_nominations(read, content, options, problem):
    with pytest.raises(fjbv.InputError, match=problem):
        read(content, **options)


@pytest.mark.parametrize("codes", [(9, 10), (99, 99), (8, 9), (999, 998)])
@pytest.mark.parametrize("weight", ["weight", None])
def test_codes_in_a_matrix(read, codes, weight):
    matrix = RING.copy()
    matrix[3], matrix[:, 7] = codes
    expected = {(u, v): 1 for u, v in RING_ARCS if u != "3" and v != "7"}
    dl = f"dl n=12\nlabels:\n{' '.join(map(str, range(12)))}\ndata:\n{rows(matrix)}"
    for text in (rows(matrix), pd.DataFrame(matrix).to_csv(), dl):
        with pytest.warns(ReadingWarning, match="on 23 ties, and no other is above 1") as caught:
            read(text, weight=weight)
        network = read(text, weight=weight, **advice(str(caught[0].message))[0])
        assert (arcs(network), network.n_nodes) == (expected, 12)
    for given in (matrix, pd.DataFrame(matrix)):
        with pytest.warns(ReadingWarning, match=r"read_network\(data, no_tie="):
            fjbv.Network(given, weight)
        assert fjbv.read_network(given, weight=weight, no_tie=codes).n_arcs == len(expected)


def test_rsienas_code_for_a_certain_tie_stays_a_tie(read):
    matrix = RING.copy()
    matrix[0, 1], matrix[5, 2] = 11, 10
    with pytest.warns(ReadingWarning) as caught:
        read(rows(matrix))
    assert arcs(read(rows(matrix), **advice(str(caught[0].message))[0])) == RING_ARCS


def test_honest_weights_raise_no_alarm():
    rng = np.random.default_rng(0)
    draws = [
        lambda n: rng.integers(5, size=n),
        lambda n: rng.integers(11, size=n),
        lambda n: rng.integers(101, size=n),
        lambda n: rng.poisson(3, n),
        lambda n: rng.geometric(0.4, n),
        lambda n: rng.choice([1, 3, 9], n),
        lambda n: np.r_[0, 9, 1, 2, rng.integers(4, size=n - 4)],
    ]
    with warnings.catch_warnings():
        warnings.simplefilter("error", ReadingWarning)
        for draw in draws:
            for n in range(4, 20):
                assert fjbv.Network(draw(n * n).reshape(n, n)).n_arcs


@pytest.mark.parametrize(
    ("body", "codes", "expected", "nodes"),
    [
        ("1,8,1\n8,9,9\n10,1,2\n", "9,10", {("1", "8"): 1, ("10", "1"): 2}, {"9"}),
        ("1,9,1\n9,2,1\n", 9, unit("1 9", "9 2"), set()),
        ("1,2,3\n4,0,0\n5,0,\n", 0, {("1", "2"): 3}, {"4", "5"}),
        ("1,2,3\n4,NA,NA\n5,,\nNA,NA,\n2,1,NA\n", "NA", {("1", "2"): 3}, {"4", "5"}),
        ("1,2,3\n4,-99,1\n2,1,-99.0\n", [-99], {("1", "2"): 3}, {"4"}),
    ],
)
def test_codes_in_an_edge_list_leave_the_people(read, body, codes, expected, nodes):
    text = "from,to,weight\n" + body
    network = read(text, no_tie=codes)
    assert arcs(network) == expected
    assert set(network.nodes) == nodes.union(*expected)
    assert arcs(read(text, no_tie=codes, weight=None)) == dict.fromkeys(expected, 1)
    assert (
        fjbv.read_network(pd.read_csv(io.StringIO(text)), no_tie=codes).n_nodes == network.n_nodes
    )


def test_na_at_both_ends_is_doubted_only_if_it_is_everywhere(read):
    assert "'NA' is a node" in read("from,to\na,NA\nNA,b\nb,a\n").describe()
    with pytest.warns(ReadingWarning, match="far more rows .* --no-tie NA"):
        read("from,to\na,NA\nNA,b\nc,NA\nNA,NA\nb,a\n")


def test_several_rows_of_one_respondent(read):
    assert arcs(read("ego,alter\n1,2\n1,3\n2,\n3,\n", named="alter")) == unit("2 1", "3 1")
    with pytest.warns(ReadingWarning, match="'12' answered in several rows"):
        assert arcs(read(SURVEY + "12,14,,41\n", named="pal*")) == TIES | unit("14 12")


def test_a_node_called_0_is_no_code(read):
    star = "".join(f"{k},0\n" for k in range(1, 13))
    assert read(star).n_nodes == read(star + "1,2\n1,3\n").n_nodes == 13


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("from,to\n2e+05,7\n7,200000\n", unit("200000 7", "7 200000")),
        ("from,to\n1,2.0\n2,1.0\n", unit("1 2", "2 1")),
    ],
)
def test_an_id_that_a_program_spelt_in_two_ways(read, text, expected):
    with pytest.warns(ReadingWarning, match="were read as one node"):
        assert arcs(read(text)) == expected


def test_an_id_that_a_spreadsheet_rounded(read):
    with pytest.warns(ReadingWarning, match="rounded the id '1.23457E\\+11'"):
        read("from,to\n1.23457E+11,7\n")


@pytest.mark.parametrize(
    "nodes",
    [
        "c\nb\na\n",
        "Id;Label\nc;C\nb;B\na;A\n",
        ",who,age\n0,c,3\n1,b,4\n2,a,5\n",
        "name\na\nb\nc\n",
    ],
)
def test_a_zip_of_nodes_and_edges(read, nodes):
    network = read(zipped({"x/wave1_edges.csv": "from,to\na,b\n", "x/wave1_Nodes.csv": nodes}))
    assert list(network.nodes) == ["a", "b", "c"]


def test_a_list_of_other_nodes_is_not_used(read):
    with pytest.warns(ReadingWarning, match=r"no column of 'nodes\.csv'"):
        assert read(zipped({"edges.csv": "from,to\na,b\n", "nodes.csv": "id\n1\n2\n"})).n_nodes == 2


@pytest.mark.parametrize("gaps", ["\xa0", " \xa0", "\u202f"])
def test_no_break_spaces_in_an_adjacency_list(read, gaps):
    text = "# made by hand\na b\nb c a d\nc\nd a b\n"
    assert arcs(read(text.replace(" ", gaps))) == arcs(read(text))
    assert arcs(read(text.replace("c a", f"c{gaps}a"))) == arcs(read(text))
    assert "c\xa0e" in read(text.replace("c", "c\xa0e")).nodes
    assert (
        read(text.replace(" ", ",").replace("\nc", "\nc\xa0e").replace(",c", ",c e")).n_nodes == 4
    )


@pytest.mark.parametrize("start", [960, 31_220, 1_600_000_000])
@pytest.mark.parametrize("classes", ["", " 1A 1A"])
def test_contacts_with_thousands_commas(read, start, classes):
    met = ["7 8", "7 9", "8 9", "9 5", "8 5", "5 7"]
    text = "".join(f"{start + 20 * k:,} {pair}{classes}\n" for k, pair in enumerate(met))
    assert arcs(read(text)) == arcs(read(text, weight=None)) == unit(*met)


def stata(frame, path, version=118):
    frame.to_stata(path, write_index=False, version=version, value_labels={"pal1": {12: "Bo"}})


def spss(frame, path):
    write = pytest.importorskip("pyreadstat").write_sav
    write(frame.fillna({"pal2": -9}), str(path), missing_ranges={"pal2": [-9]}, compress=True)


def parquet(frame, path):
    pytest.importorskip("pyarrow")
    frame.set_index("id").to_parquet(path)


@pytest.fixture(params=[stata, lambda *given: stata(*given, 114), spss, parquet])
def stored(request, tmp_path):
    request.param(FRAME, path := tmp_path / "made")
    return path.read_bytes()


def test_statistics_packages_keep_their_missing_values(read, stored):
    for content in (stored, gzip.compress(stored), zipped({"survey": stored})):
        assert arcs(read(content, named="pal*")) == TIES
    with pytest.raises(fjbv.FileError, match="--named pal1,pal2"):
        read(stored)


def test_statistics_packages_have_limits(read, stored, monkeypatch):
    with pytest.raises(fjbv.FileError, match="cannot be read"):
        read(stored[: len(stored) // 2])
    monkeypatch.setattr("fjbv.files.content.MOST_CELLS", 15)
    with pytest.raises(fjbv.FileError, match="limit of 15 cells"):
        read(stored)


@pytest.mark.parametrize(("write", "library"), [(spss, "pyreadstat"), (parquet, "pyarrow")])
def test_a_packed_table_may_not_unpack_beyond_the_limit(tmp_path, monkeypatch, write, library):
    write(
        pd.concat([FRAME] * 250).assign(note=[f"{k:0200}" for k in range(1000)]),
        path := tmp_path / "made",
    )
    monkeypatch.setattr("fjbv.files.content.FREE_BYTES", 50_000)
    monkeypatch.setattr("fjbv.files.content.MOST_EXPANSION", 1)
    with pytest.raises(fjbv.FileError, match="unpacks to more"):
        fjbv.read_network(path)


@pytest.mark.parametrize(("start", "library"), [(b"$FL2", "pyreadstat"), (b"PAR1\x15", "pyarrow")])
def test_the_extra_is_named_where_it_is_missing(read, monkeypatch, start, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(fjbv.FileError, match=rf"needs {library}; pip install 'fjbv\[surveys\]'"):
        read(start)


def test_rs_files_are_refused_with_a_conversion(save):
    rds = b"X\n\0\0\0\3\0\4\3\1"
    for content, name in [
        (gzip.compress(rds), "data"),
        (gzip.compress(b"RDX3\n" + rds), "data"),
        (lzma.compress(b"RDX3\n" + rds), "data.RData"),
    ]:
        with pytest.raises(fjbv.FileError, match=r"a file of R; .*write\.csv\(readRDS"):
            fjbv.read_network(save(content, name))


def test_networks_are_put_on_the_same_nodes(read):
    first = read(
        "graph [ directed 1 node [ id 1 s 0.5 ] node [ id 2 ] edge [ source 1 target 2 ] ]"
    )
    second = fjbv.Network([("3", "1", 4)])
    moved = align([second, first], ["4", "1"])
    assert [list(network.nodes) for network in moved] == [["3", "1", "2", "4"]] * 2
    assert list(map(arcs, moved)) == [arcs(second), arcs(first)]
    assert moved[1].attributes["s"].dropna().to_dict() == {"1": 0.5}
    assert align([first])[0] is first
