"""The book gives the paper's statements, tables and figures the numbers that the paper does.

The paper is not in the repository, so ``NUMBERED`` lists what it numbers. With ``FJBV_PAPER`` set
to the path of its LaTeX source, the numbers are counted from that instead.
"""

import os
import re
from collections import Counter
from pathlib import Path

import pytest

BOOK = Path(__file__).parents[2] / "book"
NUMBERED = [  # the paper's number, its label in the paper, and its label in the book
    ("Theorem 2.1", "thm:interior-affine", "thm-interior"),
    ("Proposition 2.2", "prop:substochastic-contraction", "thm-contraction"),
    ("Theorem 2.3", "thm:steady-state", "thm-steady"),
    ("Definition 2.4", "def:green-operator", "def-green"),
    ("Theorem 2.5", "thm:transient-solution", "thm-transient"),
    ("Proposition 2.6", "prop:error-recursion", "thm-error"),
    ("Theorem 2.7", "thm:rate-spectral-radius", "thm-rate"),
    ("Theorem 2.8", "thm:sensitivity-s", "thm-sensitivity"),
    ("Theorem 2.9", "thm:perturbation-W", "thm-perturbation"),
    ("Corollary 2.10", "cor:spectral", "thm-spectral"),
    ("Corollary 2.11", "cor:rate-dirichlet-spectrum", "thm-weighted"),
    ("Proposition 3.1", "prop:response-resolvent-factorization", "thm-factorisation"),
    ("Corollary 3.2", "cor:scalar-resolvent-reduction", "thm-scalar"),
    ("Definition 4.1", "def:target-response-descriptors", "def-descriptors"),
    ("Proposition 4.2", "prop:arrival-distance", "thm-arrival"),
    ("Definition 4.3", "def:boundary-response-matrix", "def-boundary-response"),
    ("Proposition 4.4", "prop:boundary-wise-decomposition", "thm-decomposition"),
    ("Proposition 4.5", "prop:boundary-response-properties", "thm-shares"),
    ("Proposition 4.6", "prop:response-matrix-properties", "thm-basic"),
    ("Definition 4.7", "def:primary-response-scores", "def-response"),
    ("Table 1", "tab:structural-response-comparison", "tab-structure"),
    ("Table 2", "tab:eight-network-portfolio", "tab-networks"),
    ("Table 3", "tab:eight-network-response-comparison", "tab-comparison"),
    ("Table 4", "tab:eight-network-heterogeneity", "tab-heterogeneity"),
    ("Table 5", "tab:reviewer2-susceptibility-sensitivity", "tab-susceptibility"),
    ("Table 6", "tab:reviewer2-boundary-sensitivity", "tab-boundary"),
    ("Table 7", "tab:reviewer2-performance", "tab-cost"),
    ("Figure 1", "fig:broadcasting-outstrength", "fig-broadcasting-strength"),
    ("Figure 2", "fig:reception-instrength", "fig-reception-strength"),
    ("Figure 3", "fig:eight-network-response-divergence", "fig-comparison"),
    ("Figure 4", "fig:eight-network-heterogeneous-susceptibility", "fig-heterogeneity"),
    ("Figure 5", "fig:fj-response-workflow", "fig-workflow"),
    ("Figure 6", "fig:response-score-distributions", "fig-distributions"),
    ("Figure 7", "fig:reviewer2-susceptibility-stability", "fig-susceptibility-stability"),
    ("Figure 8", "fig:reviewer2-boundary-stability", "fig-boundary-stability"),
]
KINDS = "theorem|proposition|corollary|definition"
TEXT = "\n".join(page.read_text(encoding="utf-8") for page in sorted(BOOK.glob("*.md")))


def count(latex):
    """Number as LaTeX does: statements share a counter in each section, and floats run on."""
    seen, numbers = Counter(), {}
    pattern = rf"(?s)\\section\{{|\\begin\{{({KINDS}|table|figure)\*?\}}.*?\\label\{{(.*?)\}}"
    for kind, label in re.findall(pattern, latex):
        counter = kind if kind in ("table", "figure") else "statement" if kind else "section"
        seen[counter] += 1
        if counter == "section":
            seen["statement"] = 0
        else:
            section = f"{seen['section']}." * (counter == "statement")
            numbers[label] = f"{kind.title()} {section}{seen[counter]}"
    return numbers


@pytest.fixture(scope="module")
def numbers():
    """The paper's number for each label of the book."""
    if not (path := os.environ.get("FJBV_PAPER")):
        return {ours: number for number, _, ours in NUMBERED}
    counted = count(Path(path).read_text(encoding="utf-8"))
    assert set(counted) == {theirs for _, theirs, _ in NUMBERED}
    return {ours: counted[theirs] for _, theirs, ours in NUMBERED}


def test_counting_follows_latex():
    latex = r"""\section{A} \begin{table*}\label{a} \begin{theorem}[T]\label{b} \subsection{B}
    \begin{definition}\label{c} \section{C} \begin{corollary}\label{d} \section*{D}
    \begin{table}\label{e}"""
    expected = ["Table 1", "Theorem 1.1", "Definition 1.2", "Corollary 2.1", "Table 2"]
    assert count(latex) == dict(zip("abcde", expected, strict=True))


def test_the_statements_have_the_papers_kinds_and_numbers(numbers):
    found = re.findall(rf"\{{prf:({KINDS})\}}.*\n:label: (\S+)\n:paper: (\S+)", TEXT)
    stated = {label: f"{kind.title()} {number}" for kind, label, number in found}
    assert stated == {label: number for label, number in numbers.items() if "." in number}


def test_the_map_lists_everything_beside_its_number(numbers):
    rows = re.findall(r"(?m)^\|.*", (BOOK / "verdicts.md").read_text(encoding="utf-8"))
    for label, number in numbers.items():
        (row,) = (row for row in rows if f"`{label}`" in row)
        assert "." in number or number in row.split("|")[1], label


def test_a_recomputed_table_or_figure_says_which_it_is(numbers):
    captioned = re.findall(r"(?ms)^mystnb:.*?^---$|^:::\{table\}.*?^$", TEXT)
    for label, number in numbers.items():
        if "." not in number:
            (options,) = (text for text in captioned if f"name: {label}\n" in text)
            assert re.search(rf"he paper'+s {number}\b", options), label
