"""The interactive figure, opened from a file in a browser with no network."""

import shutil

import networkx as nx
import numpy as np
import pytest

import fjbv
from fjbv.book.explorer import Explorer

playwright = pytest.importorskip("playwright.sync_api")
pytestmark = pytest.mark.slow
KARATE = fjbv.load("karate")


@pytest.fixture(scope="module")
def chromium():
    with playwright.sync_playwright() as driver:
        try:
            yield driver.chromium.launch(
                executable_path=shutil.which("chromium"),
                args=["--disable-background-networking", "--disable-component-update"],
            )
        except playwright.Error as error:
            pytest.skip(f"Chromium does not start: {error}")


@pytest.fixture
def show(chromium, tmp_path):
    """Open a figure at phone width. The test fails on any script error or further request."""
    page = chromium.new_page(viewport={"width": 320, "height": 700}, offline=True)
    file, problems = tmp_path / "figure.html", []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("request", lambda sent: sent.url == file.as_uri() or problems.append(sent.url))

    def open_figure(network):
        file.write_text(f"<!doctype html><meta charset=utf-8>{Explorer(network)._repr_html_()}")
        page.goto(file.as_uri())
        return page

    yield open_figure
    page.close()
    assert not problems


def opinions(page):
    return np.array(page.locator(".node").evaluate_all("all => all.map(n => +n.dataset.value)"))


@pytest.mark.parametrize("s", [0.05, 0.5, 0.95])
def test_settled_opinions_scores_and_ranks_agree_with_fjbv(show, s):
    page = show(KARATE)
    page.locator("input[type=range]").fill(str(s))
    R, B = fjbv.response_matrix(KARATE, s), fjbv.scores(KARATE, s)["broadcasting"]
    ranks = B.round(9).rank(ascending=False, method="min")
    for source in (0, 11, 15, 16, 33):
        page.select_option("select", str(source))
        status = page.get_by_role("status").inner_text()
        assert opinions(page) == pytest.approx(R.loc[source].to_numpy(), abs=1e-10)
        assert f"{B[source]:.3f}" in status and f"rank {ranks[source]:.0f} of 34" in status


def test_the_keyboard_alone_steps_through_the_trajectory(show):
    page = show(KARATE)
    for key in ["Tab", "ArrowDown", "Tab", "ArrowLeft", "Tab", "Tab"]:
        page.keyboard.press(key)
    source = KARATE.nodes == 1
    expected = fjbv.BoundaryProblem(KARATE, 0.75 * ~source, 1.0 * source).trajectory(4)
    for row in expected.to_numpy():
        page.keyboard.press("Enter")
        assert opinions(page) == pytest.approx(row, abs=1e-12)


def test_playing_starts_at_the_source_and_ends_settled(show):
    page = show(KARATE)
    page.clock.install(time=0)
    page.clock.pause_at(60)
    page.locator(".node").nth(16).click()
    page.get_by_role("button", name="Play").click()
    assert opinions(page).nonzero()[0].tolist() == [16]
    page.clock.run_for(60_000)
    assert opinions(page) == pytest.approx(fjbv.response_matrix(KARATE, 0.8).loc[16].to_numpy())


def test_it_fits_a_phone(show):
    assert show(KARATE).evaluate("document.documentElement.scrollWidth") <= 320


def test_labels_stay_text_and_arcs_keep_their_direction(show):
    label = "<b>R&D</b>"
    page = show(fjbv.Network(nx.DiGraph([(label, "b"), ("b", "c")])))
    assert page.locator("b").count() == 0 and label in page.get_by_role("status").inner_text()
    assert opinions(page) == pytest.approx([1, 0.8, 0.64])
