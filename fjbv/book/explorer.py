"""The interactive figure: a source experiment that runs in the reader's browser."""

import json
from html import escape
from importlib.resources import files

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex

from fjbv.network import Network
from fjbv.plots.networks import wide_layout

_WIDTH, _MARGIN = 520, 18


class Explorer:
    """A notebook output with its own data, style and script, so it needs no kernel or network.

    The script repeats the update v ← sWv with the source held at 1. Each node's element carries
    its present opinion as ``data-value``. Arcs are drawn without arrowheads, so the figure suits
    small undirected networks.
    """

    def __init__(self, network: Network) -> None:
        self._network = network

    def __repr__(self) -> str:
        return f"<Interactive source experiment on {self._network.n_nodes} nodes>"

    def _repr_html_(self) -> str:
        W, here = self._network.W.tocoo(), files(__package__)
        colours = [to_hex(colour) for colour in colormaps["YlGnBu"](np.linspace(0, 1, 64))]
        arcs = list(zip(W.col.tolist(), W.row.tolist(), W.data.tolist(), strict=True))
        model = escape(json.dumps({"arcs": arcs, "colours": colours}))
        options = "".join(
            f'<option value="{k}">{escape(str(label))}</option>'
            for k, label in enumerate(self._network.nodes)
        )
        # The script colours by the square root, so that weak responses can be told from none.
        ticks = "".join(f"<span>{root**2:.2g}</span>" for root in np.linspace(0, 1, 6))
        return f"""<div class="fjbv-explorer" data-model="{model}">
<style>{here.joinpath("explorer.css").read_text("utf-8")}</style>
<div class="controls">
<label>Source <select>{options}</select></label>
<label>Susceptibility
<input type="range" min="0.05" max="0.95" step="0.05" value="0.8" autocomplete="off">
<span class="susceptibility"></span></label>
</div>
{self._drawing()}
<div class="ramp" style="background: linear-gradient(90deg, {", ".join(colours[::7])})"></div>
<div class="ticks" aria-hidden="true">{ticks}</div>
<div class="controls">
<button type="button" name="play">Play from the start</button>
<button type="button" name="step">One step</button>
<button type="button" name="settle">Settle</button>
</div>
<p role="status">This figure needs JavaScript. In Jupyter, run its cell.</p>
<script>{here.joinpath("explorer.js").read_text("utf-8")}</script>
</div>"""

    def _drawing(self) -> str:
        xy = np.array(list(wide_layout(self._network.to_networkx()).values()))
        xy = _MARGIN + (xy - xy.min(axis=0)) * (_WIDTH - 2 * _MARGIN) / np.ptp(xy, axis=0).max()
        places = [f"{x:.0f} {y:.0f}" for x, y in xy]
        ties = {tuple(sorted(pair)) for pair in zip(*self._network.W.nonzero(), strict=True)}
        lines = "".join(f"M{places[u]}L{places[v]}" for u, v in sorted(ties))
        nodes = "".join(
            f'<g class="node" transform="translate({place})"><title></title>'
            '<rect x="-13" y="-13" width="26" height="26" rx="13"/>'
            f"<text>{escape(str(label))}</text></g>"
            for label, place in zip(self._network.nodes, places, strict=True)
        )
        return (
            f'<svg viewBox="0 0 {_WIDTH} {xy[:, 1].max() + _MARGIN:.0f}" role="img" '
            'aria-label="The network, with each node shaded by its opinion">'
            f'<path d="{lines}"/>{nodes}</svg>'
        )
