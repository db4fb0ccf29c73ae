"""Encrypt the traffic with each page's kernel, which otherwise prints a warning as it starts."""

from typing import Any

import zmq
from jupyter_client import AsyncKernelManager
from myst_nb.core.execute.inline import ModifiedNotebookClient
from sphinx.application import Sphinx


def create_kernel_manager(_client: Any) -> AsyncKernelManager:
    return AsyncKernelManager(kernel_name="python3", transport_encryption="auto")


def setup(_app: Sphinx) -> dict[str, Any]:
    client: Any = ModifiedNotebookClient
    if zmq.has("curve"):
        client.create_kernel_manager = create_kernel_manager
    return {"parallel_read_safe": True}
