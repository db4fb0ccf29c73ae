"""From a column or an attribute to weights."""

from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from fjbv.errors import InputError, show
from fjbv.inputs.options import Fault, Reading
from fjbv.inputs.text import parse_numbers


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

    ``guess`` names an object's column that may hold weights. If it does not, the result is None.
    """
    advice = f"; correct it, or ignore all weights with {reading.weigh_by(None)}"
    try:
        if not (isinstance(values, np.ndarray) and values.dtype.kind in "biuf"):
            if not reading.in_memory:
                values = parse_numbers(values, fault, "weight", reading.decimal, delimiter, advice)
            elif not all(numbers := list(map(is_number, values))):
                k = numbers.index(False)
                raise fault(k, f"the weight {show(values[k])} is not a number{advice}")
        weights = np.asarray(values, dtype=float)
        if (bad := ~(np.isfinite(weights) & (weights >= 0))).any():
            k = int(np.argmax(bad))
            problem = "negative" if weights[k] < 0 else "not finite"
            raise fault(k, f"the weight {weights[k]:g} is {problem}{advice}")
    except InputError as error:
        if not reading.in_memory or reading.names_weight or not guess:
            raise
        reading.doubts.append(f"{show(guess)} was not taken for the weights, because of {error}")
        return None
    return weights
