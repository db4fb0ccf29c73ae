"""Results are saved whole or not at all, and labels stay text."""

import os

import openpyxl
import pandas as pd
import pytest

import fjbv
from fjbv.files.writing import atomic_path, write_csv, write_workbook

LABELS = ["=1+1", "+a", "-a", "@a", " =a", "'=a", "-3", "007", "a\r=b", "é"]
TABLE = pd.DataFrame({"score": -1 / 3}, index=pd.Index(LABELS, name="node"))


def test_csv_starts_no_formula_and_loses_no_digit(tmp_path):
    write_csv(TABLE, tmp_path / "out.csv")
    back = pd.read_csv(tmp_path / "out.csv", dtype=str)
    assert list(back["node"]) == ["'" + label for label in LABELS[:6]] + LABELS[6:]
    assert list(map(float, back["score"])) == list(TABLE["score"])
    assert list(TABLE.index) == LABELS


def test_a_byte_order_mark_only_where_excel_needs_it(tmp_path):
    for rows, start in [(TABLE.iloc[-1:], b"\xef\xbb\xbfnode"), (TABLE.iloc[:1], b"node")]:
        write_csv(rows, tmp_path / "out.csv")
        assert (tmp_path / "out.csv").read_bytes().startswith(start)


def test_a_workbook_holds_labels_as_text(tmp_path):
    write_workbook(TABLE.rename(index={LABELS[8]: "a\x1b"}), tmp_path / "out.xlsx")
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"][1:]
    assert [cell.value for cell in cells] == [*LABELS[:8], r"a\x1b", "é"]
    assert {cell.data_type for cell in cells} == {"s"}


def test_a_failed_write_leaves_the_earlier_file(save, tmp_path):
    path = save("earlier")
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as scratch:
        scratch.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "earlier"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX links and permissions")
def test_links_and_permissions_survive(save, tmp_path):
    path, link = save("earlier"), tmp_path / "link"
    path.chmod(0o600)
    link.symlink_to(path)
    write_csv(TABLE.iloc[:0], link)
    assert link.is_symlink()
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("node,score\n", 0o600)


def test_impossible_places(tmp_path):
    for path, problem in [(tmp_path, "is a folder"), (tmp_path / "a" / "b", "no folder")]:
        with pytest.raises(fjbv.FileError, match=problem):
            write_csv(TABLE, path)
