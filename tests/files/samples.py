"""One small network that the tests save in many ways."""

import ast
import io
import re
import zipfile

import openpyxl

ARCS = {("Café", "Head nurse"): 1.5, ("Head nurse", "007"): 2.0, ("007", "Café"): 1200.0}
CLEAN = "source,target,weight\nCafé,Head nurse,1.5\nHead nurse,007,2\n007,Café,1200\n"
CHAIN = {("1", "2"): 1.0, ("2", "3"): 1.0}


def arcs(network):
    return {(u, v): weight for u, v, weight in network.to_networkx().edges(data="weight")}


def turned(arcs):
    return {(v, u): weight for (u, v), weight in arcs.items()}


def both_ways(one_way):
    return one_way | turned(one_way)


def zipped(files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", method) as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, method)
    return saved.getvalue()


def workbook(**sheets):
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def unit(*pairs):
    return {tuple(pair.split()): 1 for pair in pairs}


def advice(message):
    """The keywords of each setting that a message offers."""
    calls = (
        ast.parse(f"f({text})").body[0].value for text in re.findall(r"\((\w+=[^) ].*?)\)", message)
    )
    return [{word.arg: ast.literal_eval(word.value) for word in call.keywords} for call in calls]
