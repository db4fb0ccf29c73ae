"""What the book's chapters share. It serves the book and is not part of the public interface."""

import numpy as np
import pandas as pd
from IPython import get_ipython

from fjbv.plots.style import use_style


def setup() -> None:
    """Set the figure style and rounded printing, and let prose quote strings without quotes."""
    use_style()
    np.set_printoptions(precision=4, suppress=True, legacy="1.25")
    pd.set_option("display.precision", 4, "display.max_columns", 30, "display.width", 120)
    if (shell := get_ipython()) is not None:
        shell.run_line_magic("matplotlib", "inline")
        use_style()
        text = shell.display_formatter.formatters["text/plain"]
        text.for_type(str, lambda value, out, _: out.text(repr(value) if out.stack[1:] else value))
