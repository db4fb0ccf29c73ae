import hashlib

import pytest

import fjbv

PAPER = {
    "karate": (34, 156),
    "email": (986, 24_929),
    "lesmis": (77, 508),
    "conover": (18_470, 48_365),
    "congress": (475, 13_289),
}


@pytest.mark.parametrize("name", PAPER)
def test_observed_networks_have_the_papers_sizes(name, load_or_skip):
    network = load_or_skip(name)
    assert (network.n_nodes, network.n_arcs) == PAPER[name]


@pytest.mark.parametrize(
    ("name", "arcs", "digest"),
    [
        ("erdos_renyi", 8917, "749274bbe6f2"),
        ("dcsbm", 9172, "636480b10e45"),
        ("preferential", 3172, "dfe4560f681a"),
    ],
)
def test_synthetic_networks_are_comparable_and_never_change(name, arcs, digest):
    network = fjbv.load(name)
    assert network.n_nodes == 900
    assert network.n_arcs == pytest.approx(arcs, rel=0.03)
    assert hashlib.sha256((network.adjacency.toarray() > 0).tobytes()).hexdigest()[:12] == digest


def test_karate_has_unit_weights():
    assert set(fjbv.load("karate").adjacency.data) == {1}


def test_congress_points_along_influence(load_or_skip):
    strength = load_or_skip("congress").out_strength
    assert strength.idxmax() == "SpeakerPelosi"
    assert strength.max() == pytest.approx(0.94364, abs=1e-5)


def test_conover_counts_retweets_and_keeps_its_zeros_exact(load_or_skip):
    network = load_or_skip("conover")
    assert network.adjacency.sum() == 61_157
    broadcasting = fjbv.scores(network, 0.65)["broadcasting"]
    assert (broadcasting == 0).sum() == 12_184
    assert broadcasting.idxmax() == 10391


def test_an_unknown_name_lists_the_choices():
    with pytest.raises(ValueError, match="karate, email"):
        fjbv.load("karat")
