"""Friedkin–Johnsen opinion dynamics as a boundary-value problem.

An arc u → v means that u influences v, everywhere. The names in ``__all__`` are the public
interface; the submodules serve the book and may change.

>>> import fjbv
>>> int(fjbv.scores(fjbv.load("karate"), 0.6)["broadcasting"].idxmax())
33
"""

from fjbv.centralities import centralisation, gini, response_centralities, response_graph
from fjbv.errors import (
    DataUnavailableError,
    FileError,
    InputError,
    NoisyRankingWarning,
    NoSteadyStateError,
    TooLargeError,
)
from fjbv.loading import load
from fjbv.model import BoundaryProblem, steady_state
from fjbv.network import Network
from fjbv.profiles import draw_profiles
from fjbv.reading import read_network
from fjbv.response import response_matrix
from fjbv.scoring import scores
from fjbv.selection import select_sources
from fjbv.sweeping import sweep
from fjbv.timing import source_response, timing_matrices
from fjbv.uncertainty import broadcasting_gradient, rank_confidence

__version__ = "0.1.0"

__all__ = [
    "BoundaryProblem",
    "DataUnavailableError",
    "FileError",
    "InputError",
    "Network",
    "NoSteadyStateError",
    "NoisyRankingWarning",
    "TooLargeError",
    "broadcasting_gradient",
    "centralisation",
    "draw_profiles",
    "gini",
    "load",
    "rank_confidence",
    "read_network",
    "response_centralities",
    "response_graph",
    "response_matrix",
    "scores",
    "select_sources",
    "source_response",
    "steady_state",
    "sweep",
    "timing_matrices",
]
