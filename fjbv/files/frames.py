"""The cells of a Stata, SPSS or Parquet file. A missing value is an empty cell.

Codes are read, and not the words that label them, so answers on a scale stay numbers.
"""

import io
import re
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from fjbv.errors import FileError
from fjbv.files import content
from fjbv.files.cells import Cells
from fjbv.inputs.text import stored_text
from fjbv.runtime.memory import require_memory


def read_frame(data: bytes) -> Cells | None:
    """The names and then the rows, or ``None`` if the data is in none of these formats."""
    for name, (start, read) in _FORMATS.items():
        if not re.match(start, data):
            continue
        with content.library_errors(f"this {name} file cannot be read", Exception):
            try:
                frame = read(data)
            except ImportError as error:
                advice = "pip install 'fjbv[surveys]', or save the data as CSV"
                raise FileError(f"reading {name} files needs {error.name}; {advice}") from None
            columns = [pd.factorize(column) for _, column in frame.items()]
        _check_cells(*frame.shape)
        texts = np.empty((len(frame) + 1, frame.shape[1]), object)
        texts[0] = list(map(str, frame.columns))
        for j, (codes, values) in enumerate(columns):
            texts[1:, j] = np.array([*map(stored_text, values.to_numpy()), ""], object)[codes]
        cells = Cells.gather(texts.ravel().tolist(), [len(columns)] * len(texts), range(len(texts)))
        cells.headed = True
        return cells
    return None


def _check_cells(rows: int, columns: int) -> None:
    if rows * columns > content.MOST_CELLS:
        raise FileError(f"the table has more than the limit of {content.MOST_CELLS:,} cells")
    require_memory(100 * rows * columns, "reading this file", "Use a smaller file.")


def _stata(data: bytes) -> pd.DataFrame:
    return pd.read_stata(io.BytesIO(data), convert_categoricals=False)


def _spss(data: bytes) -> pd.DataFrame:
    from pyreadstat import read_sav

    with tempfile.TemporaryDirectory() as folder:  # older versions read only from a path
        (path := Path(folder, "data.sav")).write_bytes(data)
        about = read_sav(str(path), metadataonly=True)[1]
        rows, width = about.number_rows or 0, sum(about.variable_storage_width.values())
        _check_cells(rows, len(about.column_names))
        content.check_size(rows * width, len(data))
        most = rows or content.MOST_CELLS // len(about.column_names) + 1  # it may not say
        return read_sav(str(path), row_limit=most)[0]


def _parquet(data: bytes) -> pd.DataFrame:
    from pyarrow import parquet

    about = parquet.read_metadata(io.BytesIO(data))
    groups = [about.row_group(k) for k in range(about.num_row_groups)]
    _check_cells(sum(group.num_rows for group in groups), about.num_columns)
    content.check_size(sum(group.total_byte_size for group in groups), len(data))
    if any(about.schema.column(j).max_repetition_level for j in range(about.num_columns)):
        raise FileError("a column of this Parquet file holds lists; save each as text, as in 'a;b'")
    # As dictionaries, texts that are stored once are not unpacked once for each row.
    file = parquet.ParquetFile(io.BytesIO(data), read_dictionary=about.schema.names)
    frame = file.read().to_pandas(integer_object_nulls=True)
    counted = frame.index.names == [None] and frame.index.dtype.kind == "i"
    return frame if counted else frame.reset_index(allow_duplicates=True)


_FORMATS = {
    "Stata": (rb"<stata_dta>|[\x66-\x73][\0-\2]\x01[\0-\2]", _stata),
    "SPSS": (rb"\$FL[23]", _spss),
    "Parquet": (rb"PAR1\x15", _parquet),
}
