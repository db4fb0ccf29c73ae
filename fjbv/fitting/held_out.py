"""Which answers to hold out, what simple rules forecast for them, and how the errors compare."""

import numpy as np
import pandas as pd
from scipy.optimize import nnls
from scipy.special import stdtrit

from fjbv.fitting.moves import Moves

FOLDS = 5
FEWEST_PEOPLE = 5


def folds(
    moves: Moves, person: np.ndarray, topic: np.ndarray, step: np.ndarray, self_weight: float | None
) -> tuple[str, list[np.ndarray]]:
    """What is held out, and masks of the answers to hide in turn."""
    if moves.several_topics():
        return "topics", [topic % FOLDS == k for k in np.unique(moves.topic % FOLDS)]
    last = pd.Series(step).groupby(topic).transform("max").to_numpy()
    needed = 3 if self_weight is None else 2  # rounds, to fit anything
    if (final := (step == last) & (step >= needed))[moves.answer].any():
        return "last-round answers", [final]
    turn = np.searchsorted(np.unique(moves.person), person) % FOLDS
    return "people", [(turn == k) & (step > 0) for k in np.unique(turn[moves.answer])]


def one_rate(train: Moves, test: Moves, target: str, self_weight: float | None) -> np.ndarray:
    """The test's moves, if all share the s that best fits ``train`` and are pulled to ``target``.

    ``target`` names a field of the moves. A ``self_weight`` of None is fitted too.
    """

    def pulls(moves: Moves) -> np.ndarray:
        if self_weight is None:
            return np.column_stack([getattr(moves, target), moves.latest])
        return moves._replace(heard=getattr(moves, target)).pull(self_weight)[:, None]

    rates = nnls(pulls(train), train.moved)[0]
    return pulls(test) @ rates / max(rates.sum(), 1)


def rival_forecasts(train: Moves, test: Moves, self_weight: float | None) -> dict[str, np.ndarray]:
    """The moves that each rival expects. A person who skipped a round repeats the first answer."""
    return {
        "nobody changes": np.nan_to_num(test.latest),
        "one s for all": one_rate(train, test, "heard", self_weight),
        "toward the group": one_rate(train, test, "crowd", self_weight),
    }


def compare(errors: list[pd.DataFrame]) -> pd.DataFrame:
    """Each column's root mean square, its excess over the first's, and a 95% interval for that.

    Rows with the same label may be dependent: the interval is a jackknife over the labels.
    """
    columns = ["error", "excess", "low", "high"]
    if not errors or (stacked := pd.concat(errors)).index.nunique() < FEWEST_PEOPLE:
        return pd.DataFrame(columns=columns, index=pd.Index([], name="rule"), dtype=float)
    groups = (stacked**2).groupby(level=0)
    sums, counts = groups.sum().to_numpy(), groups.size().to_numpy()[:, None]
    error = np.sqrt(sums.sum(axis=0) / counts.sum())
    without = np.sqrt((sums.sum(axis=0) - sums) / (counts.sum() - counts))
    freedom, excess = len(sums) - 1, error - error[0]
    margin = stdtrit(freedom, 0.975) * np.sqrt(freedom) * (without - without[:, :1]).std(axis=0)
    table = np.column_stack([error, excess, excess - margin, excess + margin])
    return pd.DataFrame(table, stacked.columns.rename("rule"), columns)
