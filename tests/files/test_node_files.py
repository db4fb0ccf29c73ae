"""Susceptibility and candidate files."""

import io

import pandas as pd
import pytest

import fjbv
from fjbv.files.node_files import read_candidates, read_susceptibilities
from fjbv.files.writing import csv_text

VALUES = pd.Series({"Café": 0.125, "Head nurse": 1.0, "007": 0.0, "#a": 0.5, "=b": 0.75})
NODES = VALUES.index
FRAME = VALUES.rename_axis("node").rename("susceptibility").reset_index()
CLEAN = FRAME.to_csv(index=False)


def as_workbook():
    with pd.ExcelWriter(saved := io.BytesIO(), engine="openpyxl") as writer:
        pd.DataFrame({"source": ["007"], "target": ["#a"]}).to_excel(writer, sheet_name="arcs")
        FRAME.replace("=b", "'=b").to_excel(writer, sheet_name="nodes")
    return saved.getvalue()


FORMS = {
    "clean": CLEAN,
    "UTF-16": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "no header": FRAME.to_csv(index=False, header=False),
    "semicolons": FRAME.to_csv(index=False, sep=";", decimal=","),
    "spaces": FRAME.to_csv(index=False, header=False, sep=" ", decimal=","),
    "other order": FRAME.iloc[::-1, ::-1].to_csv(index=False),
    "other names": CLEAN.replace("node,susceptibility", "Role, Openness"),
    "more columns": FRAME.assign(age=40).rename(columns=str.upper).to_csv(),
    "a Series": VALUES.to_csv(),
    "title": "Survey, wave 2\n\n# remark\n" + CLEAN.replace("\n", " \n\n"),
    "percentages": CLEAN.replace("0.125", "12.5%"),
    "our own output": csv_text(FRAME),
    "workbook": as_workbook(),
}


@pytest.mark.parametrize("form", FORMS)
def test_the_form_does_not_change_the_values(save, form):
    values = read_susceptibilities(save(FORMS[form]), NODES)
    assert list(values.items()) == list(VALUES.items())


@pytest.mark.parametrize(
    "text", ["1 0\n0 1\n2 1\n", ",node,s\n0,1,0\n1,0,1\n2,2,1\n", "node,0\n2,1\n1,0\n0,1\n"]
)
def test_numbered_nodes_and_values_that_look_like_them(save, text):
    assert read_susceptibilities(save(text), [0, 1, 2]).to_dict() == {0: 1, 1: 0, 2: 1}


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (CLEAN.replace("007,", "7,"), "line 4: '7' is not a node"),
        ("Cafe,0.5\n" + FORMS["no header"], "line 1: 'Cafe' is not a node"),
        (CLEAN.replace("007,0.0\n", ""), "no susceptibility for '007'"),
        (CLEAN + "007,0.2\n", "line 7: '007' already has a value, on line 4"),
        (CLEAN.replace("0.5", "50"), "line 5: the susceptibility '50' is not between 0 and 1"),
        (CLEAN.replace("0.5", ""), "line 5: the susceptibility is missing"),
        (CLEAN.replace("0.5", "0,5"), "line 5: .* more cells than the header"),
        (FRAME.assign(b=1).to_csv(index=False, header=False), "cannot tell which column"),
        ("", "no rows"),
    ],
)
def test_bad_susceptibility_files(save, text, problem):
    with pytest.raises(fjbv.FileError, match=problem):
        read_susceptibilities(save(text), NODES)


@pytest.mark.parametrize(
    "text",
    [
        "Head nurse\n#a\nx, y\n",
        '\ufeffNode\r\n"Head nurse"\r\n\r\n#a\r\n"x, y"\r\n#a\r\n',
        "cost;node\n3;Head nurse\n4;#a\n5;x, y\n",
    ],
)
def test_candidates(save, text):
    nodes = ["x, y", "Head", "#a", "Head nurse"]
    assert read_candidates(save(text), nodes) == ["Head nurse", "#a", "x, y"]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("Cafe\n007\n", "line 1: 'Cafe' is not a node"),
        ("Cafe\nnode\n007\nCafe\n", "line 4: 'Cafe' is not a node"),
        ("007,Café\n", "line 1: list one node on each line"),
        ("node\n", "no rows"),
    ],
)
def test_bad_candidate_files(save, text, problem):
    with pytest.raises(fjbv.FileError, match=problem):
        read_candidates(save(text), NODES)
