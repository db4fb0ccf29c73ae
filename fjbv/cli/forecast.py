"""``fjbv forecast``: everyone's opinion after some rounds, or in the limit."""

import argparse
import os
import warnings
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

import fjbv
from fjbv.cli import job, output
from fjbv.cli.options import reading_options
from fjbv.cli.terminal import say
from fjbv.files.node_files import AS_EXACT
from fjbv.inputs.options import require_companions
from fjbv.inputs.values import susceptibilities
from fjbv.runtime.progress import progress_bar
from fjbv.surveys import waves
from fjbv.uncertainty import FITTED_PROFILES, central_range


def run(args: argparse.Namespace) -> int:
    """Run the command."""
    if not args.answers and (args.opinions is None or args.self_weight == "fit"):
        raise fjbv.InputError(
            "without --answers, give OPINIONS, and a number for any --self-weight"
        )
    require_companions(vars(args) | {"self_weight": None})  # which a forecast itself uses
    output.check(args.out, [*args.network, args.opinions, args.susceptibility, args.answers])
    if args.answers and args.opinions and _holds_ties(args):
        args.network, args.opinions = [*args.network, args.opinions], None
    networks = waves(job.read_networks(args), "weight")[0]
    table = _from_answers(args, networks) if args.answers else _from_given(args, networks)
    say("Opinions in the limit" if args.steps is None else f"Opinions after round {args.steps:,}")
    output.deliver(table, args.out, "{:#.4g}")
    return 0


def _from_given(args: argparse.Namespace, networks: list[fjbv.Network]) -> Any:
    network, opinions = job.read_opinions(args, networks[0], args.opinions)
    given = job.read_susceptibility(args, network, networks[0])
    s = susceptibilities(network, given)
    w = args.self_weight
    if w is None and (w := getattr(given, "attrs", {}).get("self_weight", 0.0)):
        say(f"Self-weight: {w:.2f}, from the saved fit")
    return pd.DataFrame(fjbv.forecasting.run([network, *networks[1:]], s, opinions, args.steps, w))


def _from_answers(args: argparse.Namespace, networks: list[fjbv.Network]) -> Any:
    """The forecast by the fitted susceptibilities, and its range over draws of them."""
    if args.opinions:  # first, as a fit takes longer
        network, opinions = job.read_opinions(args, networks[-1], args.opinions)
    found = job.fit(args, networks)
    fit, ties = found.fit, found.networks if args.steps is not None else [found.network]
    if args.opinions:
        ties = [network]
    else:
        opinions, sentence = found.opinions()
        say(sentence)
    if fit.answer_reliability is None:
        say(AS_EXACT)
    if fit.self_weight:
        say(f"Self-weight: {fit.self_weight:.2f}")

    def forecast(profile: pd.Series) -> pd.DataFrame:
        # At 1 exactly, two people who hear only each other would swap opinions for ever.
        s = profile.reindex(ties[0].nodes, fill_value=0).to_numpy().clip(max=1 - 1e-6)
        return pd.DataFrame(fjbv.forecasting.run(ties, s, opinions, args.steps, fit.self_weight))

    table, profiles = forecast(fit.susceptibility), fit.profiles(FITTED_PROFILES)
    draws = [forecast(profiles[j]) for j in progress_bar(profiles, FITTED_PROFILES, "profiles")]
    low, high = central_range(np.array(draws))
    ends = {"low": np.minimum(low, table), "high": np.maximum(high, table)}
    for end, values in ends.items():
        values.columns = [f"{topic}_{end}" for topic in table] if table.shape[1] > 1 else [end]
    say(
        f"Low and high hold 95% of the forecasts from {FITTED_PROFILES} draws of the "
        "susceptibilities. They leave out error in the first opinions, and what the model lacks."
    )
    return pd.concat([table, *ends.values()], axis=1)


def _holds_ties(args: argparse.Namespace) -> bool:
    """Whether the last file is one more wave. Opinions, read as ties, have an arc a node."""
    with warnings.catch_warnings(action="ignore"), suppress(fjbv.InputError):
        if os.path.isfile(args.opinions) and args.network != [args.opinions]:
            read = fjbv.read_network(args.opinions, **reading_options(args))
            relays = (read.in_strength > 0) & (read.out_strength > 0)
            return bool(args.named or (read.n_arcs > read.n_nodes and relays.any()))
    return False
