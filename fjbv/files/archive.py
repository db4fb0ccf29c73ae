"""The network in a zip file."""

import io
import re
import zipfile
import zlib

from fjbv.errors import FileError, show, show_some
from fjbv.files.content import ZIP, check_size, library_errors, read_all
from fjbv.inputs.options import Reading, flag, pick

_CLUTTER = re.compile(r"(^|/)(\.|__MACOSX|readme|licen[sc]e|citation)|/$|\.(md|html|pdf)$", re.I)
_EDGES = re.compile(r"(?<![a-z])(edges?|edgelist|arcs|links|ties)(?![a-z])(?=[^/]*$)", re.I)
_NODES = ("nodes", "node", "nodelist", "vertices", "vertex", "actors")
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_NETWORK = re.compile(
    rf"{_EDGES.pattern}|(^|/)out\.[^/]*$"
    r"|\.(graphml|gexf|gml|net|paj|dl|mtx|adjlist|lgl|dot|gv)$",
    re.IGNORECASE,
)


def unzip(data: bytes, reading: Reading) -> tuple[bytes, dict[str, bytes]]:
    """The file that holds the data, and any list of nodes beside it. A workbook stays whole."""
    if not data.startswith(ZIP):
        return data, {}
    with library_errors("the zip data is damaged or locked", *_DAMAGE):
        archive = zipfile.ZipFile(io.BytesIO(data))
        items = archive.infolist()
        check_size(sum(item.file_size for item in items), len(data))
        # Only these two methods can be unpacked a bounded piece at a time.
        if {item.compress_type for item in items} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
            raise FileError("this zip is packed by an unusual method; unpack it first")
        names = archive.namelist()
        if "[Content_Types].xml" in names:
            return data, {}
        if "mimetype" in names:
            raise FileError("this is an OpenDocument file; save it as xlsx or CSV")
        name = _choose([name for name in names if not _CLUTTER.search(name)], reading)
        beside = [_EDGES.sub(word, name).lower() for word in _NODES]
        content = read_all(archive.open(name), len(data))
        lists = [other for other in names if other != name and other.lower() in beside]
        nodes = {other: read_all(archive.open(other), len(data)) for other in lists[:1]}
    if content.startswith((ZIP, b"\x1f\x8b")):
        raise FileError(f"{show(name)} in this zip is packed too; unpack the zip first")
    reading.notes.append(f"file {show(name)} of the zip")
    reading.sheet = None
    if name.endswith(".adjlist"):
        reading.layout = reading.layout or "adjlist"
    return content, nodes


def _choose(names: list[str], reading: Reading) -> str:
    if reading.sheet is not None:
        return pick(reading.sheet, names, "file")
    fitting = [name for name in names if _NETWORK.search(name)] or names
    if not fitting:
        raise FileError("there is no data in this zip")
    if fitting[1:]:
        advice = f"choose one, as in {flag(sheet=fitting[0])}"
        raise FileError(f"the files {show_some(fitting)} in this zip may all hold data; {advice}")
    return fitting[0]
