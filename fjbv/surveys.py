"""Answers and opinions meet the network."""

from typing import Any

from fjbv.files import node_files
from fjbv.inputs.answers import Coding
from fjbv.network import Network


def read_opinions(network: Network, given: Any, coding: Coding) -> tuple[Network, Any, list[str]]:
    """The network with any respondents who have no ties, their opinions, and what was read."""
    notes: list[str] = []
    found = node_files.read_opinions(given, network.nodes, coding.encoding, notes, coding.decimal)
    return network, found, [f"opinions of {len(found):,} nodes", *notes]
