"""Refuse an allocation that cannot succeed before trying it."""

from contextlib import suppress
from pathlib import Path

from fjbv.errors import TooLargeError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_ALWAYS_FITS = 2**24


def available_bytes() -> int:
    """Memory this process can still take, within any container or ``ulimit -v`` limit."""
    import psutil

    process = psutil.Process()
    used = process.memory_info()
    room = [psutil.virtual_memory().available]
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # no such file, or "max"
            room.append(int(Path(path).read_text()) - used.rss)
    if hasattr(psutil, "RLIMIT_AS"):
        limit = process.rlimit(psutil.RLIMIT_AS)[0]
        if limit != psutil.RLIM_INFINITY:
            room.append(limit - used.vms)
    return max(0, min(room))


def require_memory(needed: float, what: str, instead: str) -> None:
    """Raise ``TooLargeError`` unless ``needed`` bytes are free."""
    if needed > _ALWAYS_FITS and needed > (free := available_bytes()):
        raise TooLargeError(
            f"{what} needs about {needed / 1e9:,.1f} GB of memory and {free / 1e9:,.1f} GB is "
            f"free. {instead}"
        )
