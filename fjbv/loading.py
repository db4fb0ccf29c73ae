"""The paper's networks by name."""

from fjbv.datasets import BUILDERS, PUBLISHED_SIZES
from fjbv.errors import InputError, show
from fjbv.network import Network


def load(name: str) -> Network:
    """One of the paper's eight networks, with arcs in the direction of influence.

    ``karate`` and ``lesmis`` come with networkx. ``erdos_renyi``, ``dcsbm`` and ``preferential``
    are seeded stand-ins for the paper's synthetic graphs. ``email``, ``conover`` and ``congress``
    are downloaded on first use, checked by hash and cached. The environment variable
    ``FJBV_DATA`` names a folder that already holds them, ``FJBV_CACHE`` moves the cache, and
    ``FJBV_OFFLINE=1`` forbids downloads.

    Raises
    ------
    InputError
        For an unknown name.
    DataUnavailableError
        If the file is not on disk and cannot be downloaded.
    FileError
        If the file in ``FJBV_DATA`` is truncated or altered.

    Examples
    --------
    >>> karate = load("karate")
    >>> karate.n_nodes, karate.n_arcs
    (34, 156)
    """
    if not isinstance(name, str) or name not in BUILDERS:
        raise InputError(
            f"there is no network {show(name)}; choose from {', '.join(BUILDERS)}, or read a "
            "file with fjbv.read_network"
        )
    network = Network(BUILDERS[name]())
    size = (network.n_nodes, network.n_arcs)
    if size != PUBLISHED_SIZES.get(name, size):
        raise InputError(
            f"{name} has {size} nodes and arcs, where the paper has {PUBLISHED_SIZES[name]}"
        )
    return network
