"""Results as JSON, and what it means that a later release still gives them."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import fjbv


def plain(value):
    """Every label and number in a result."""
    match value:
        case fjbv.Network():
            return plain([value.nodes, value.adjacency])
        case nx.Graph():
            return plain(list(value.edges(data=True)))
        case pd.DataFrame():
            columns = [value.iloc[:, place] for place in range(value.shape[1])]
            numbered = {place: [each.name, each.to_numpy()] for place, each in enumerate(columns)}
            return plain({"index": value.index, **numbered})
        case pd.Series():
            return plain([value.name, value.index, value.to_numpy()])
        case dict():
            return {str(key): plain(item) for key, item in value.items()}
        case np.ndarray() | pd.Index() | list() | tuple():
            return [plain(item) for item in value]
        case np.generic():
            return value.item()
    return plain(value.toarray()) if sp.issparse(value) else value


def assert_kept(found, released, where="result"):
    """A mapping may have gained keys, and a table columns after its own. All else is as it was."""
    if isinstance(released, dict):
        assert released.keys() <= found.keys(), where
        for key, item in released.items():
            assert_kept(found[key], item, f"{where}[{key}]")
    elif isinstance(released, list):
        assert isinstance(found, list) and len(found) == len(released), where
        for place, item in enumerate(released):
            assert_kept(found[place], item, f"{where}[{place}]")
    elif isinstance(released, float):
        assert found == pytest.approx(released, rel=1e-8, abs=1e-12, nan_ok=True), where
    else:
        assert found == released, where
