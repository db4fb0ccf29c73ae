"""The built book as a reader meets it: from disk, with no network and no kernel."""

import os
import re
import shutil
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit
from urllib.request import url2pathname

import nbformat
import pytest
import yaml
from bs4 import BeautifulSoup
from playwright.sync_api import sync_playwright

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
TOC = yaml.safe_load((ROOT / "_toc.yml").read_text())
PAGES = [TOC["root"], *(entry["file"] for part in TOC["parts"] for entry in part["chapters"])]
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]

PROSE = """() => {
    const article = document.querySelector("article.bd-article").cloneNode(true);
    article.querySelectorAll("pre, code, script, style, mjx-container, table.dataframe")
        .forEach(element => element.remove());
    return article.textContent;
}"""


@pytest.fixture(scope="module")
def browser():
    names = [os.environ.get("FJBV_BROWSER", "chromium"), "chromium-browser", "google-chrome"]
    program = next(filter(None, map(shutil.which, names)), None)
    give_up = pytest.fail if os.environ.get("FJBV_REQUIRE_BROWSER") else pytest.skip
    if program is None:
        give_up("no Chromium on PATH; install it, or set FJBV_BROWSER to a Chrome program")
    if not SITE.is_dir():
        give_up("the book is not built; run make book")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=QUIET)


@pytest.fixture
def visit(browser):
    """Open a page at phone width. Script errors and outside requests fail the test."""
    page, problems = browser.new_page(viewport={"width": 375, "height": 700}), []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(re.compile("^https?:"), refuse)
    page.on("pageerror", lambda error: problems.append(f"script error: {error}"))
    page.on("requestfailed", lambda request: problems.append(f"failed: {request.url}"))

    def open_page(name):
        page.goto((SITE / f"{name}.html").as_uri())
        page.evaluate("window.MathJax?.startup?.promise")
        return page

    yield open_page
    page.close()
    assert problems == []


@cache
def anchors(path):
    soup = BeautifulSoup(path.read_text(encoding="utf-8"), "html.parser")
    return {element["id"] for element in soup.select("[id]")}


def test_every_page_is_in_the_table_of_contents():
    assert sorted(PAGES) == sorted(f"book/{page.stem}" for page in ROOT.glob("book/*.md"))


@pytest.mark.parametrize("name", PAGES)
def test_the_page_reads(name, visit):
    page = visit(name)
    assert page.locator(".math:not(:has(mjx-container)), mjx-merror").all_text_contents() == []
    assert page.locator("mjx-container [style*='color: red']").count() == 0  # unknown commands
    assert (
        re.findall(r".{0,20}(?:\$|\\[a-zA-Z(\[]|\{eval\}|\{cite).{0,20}", page.evaluate(PROSE))
        == []
    )

    for source, width, alt in page.eval_on_selector_all(
        "article img", "all => all.map(image => [image.src, image.naturalWidth, image.alt])"
    ):
        assert width > 0, source
        assert not alt.endswith(".png"), f"{source} has no description"

    for link in page.eval_on_selector_all("a[href]", "all => all.map(a => String(a.href))"):
        if (parts := urlsplit(link)).scheme == "file":
            target = Path(url2pathname(parts.path))
            assert target.is_file(), link
            assert not parts.fragment or unquote(parts.fragment) in anchors(target), link

    page.evaluate("document.querySelectorAll('article details').forEach(d => d.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") <= 375

    download = page.locator("a[href$='.ipynb'].btn").get_attribute("href")
    nbformat.validate(nbformat.read((SITE / name).parent / download, as_version=4))


def test_the_interactive_figure_responds(visit):
    figure = visit("book/index").locator(".fjbv-explorer").first
    views = [figure.locator("svg").first.inner_html()]
    figure.locator("select").select_option(index=5)
    views.append(figure.locator("svg").first.inner_html())
    figure.locator("input[type=range]").first.press("Home")
    views.append(figure.locator("svg").first.inner_html())
    assert len(set(views)) == 3
