"""From a column or an attribute to weights."""

import re
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fjbv.errors import InputError, show
from fjbv.inputs.codes import doubt_weights
from fjbv.inputs.options import Fault, Reading, count
from fjbv.inputs.table import SAMPLE_ROWS
from fjbv.inputs.text import is_code, parse_numbers, text_of, trim


def is_number(value: object) -> bool:
    """Whether ``float(value)`` reads a real number, as opposed to text that looks like one."""
    if isinstance(value, float | int | Real):
        return True
    return hasattr(value, "__float__") and not isinstance(
        value, str | bytes | complex | np.complexfloating | np.ndarray | pd.Series
    )


def read_weights(
    values: Any, fault: Fault, reading: Reading, guess: str = "", delimiter: str | None = None
) -> np.ndarray | None:
    """The numbers of an object, or the numerals of a file, each finite and not negative.

    A code for no tie weighs 0, and if weights are ignored everything else weighs 1.
    ``guess`` names an object's column that may hold weights. If it does not, the result is None.
    """
    coded = np.zeros(len(values), bool)
    if reading.no_tie and (coded := is_code(values, reading.no_tie)).any():
        values = np.array(values, getattr(values, "dtype", object))
        values[coded] = 0 if reading.in_memory or values.dtype != object else "0"
        reading.notes.append(f"{count(coded.sum(), 'code')} read as no tie")
    if reading.weight is None:
        first = np.asarray(values[: 10 * SAMPLE_ROWS], object)
        doubt_weights(pd.to_numeric(first, errors="coerce").astype(float), reading)
        return 1.0 * ~coded if coded.any() else None

    def bad_weight(k: int, problem: str) -> InputError:
        if re.search(r"is (negative|missing|not finite|not a number)$", problem):
            code = trim(text_of(values[k])) or "NA"
            problem += (
                f"; correct it, or if it means no tie use {reading.also_no_tie(code)}, or count it "
                f"and every other as a tie of weight 1 with {reading.how(weight=None)}"
            )
        return fault(k, problem)

    try:
        if not (isinstance(values, np.ndarray) and values.dtype.kind in "biuf"):
            if not reading.in_memory:
                values = parse_numbers(values, bad_weight, "weight", reading.decimal, delimiter)
            elif not all(numbers := list(map(is_number, values))):
                k = numbers.index(False)
                raise bad_weight(k, f"the weight {show(values[k])} is not a number")
        weights = np.asarray(values, dtype=float)
        if (bad := ~(np.isfinite(weights) & (weights >= 0))).any():
            k = int(np.argmax(bad))
            problem = "negative" if weights[k] < 0 else "not finite"
            raise bad_weight(k, f"the weight {weights[k]:g} is {problem}")
    except InputError as error:
        if not reading.in_memory or reading.names_weight or not guess:
            raise
        reading.doubts.append(f"{show(guess)} was not taken for the weights, because of {error}")
        return None
    doubt_weights(weights, reading)
    return weights
