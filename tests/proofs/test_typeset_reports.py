"""The web page in a browser, the LaTeX in pdflatex, and the notebook display in a Markdown parser."""

import html
import json
import pickle
import re
import shutil
import subprocess
import sys
from operator import attrgetter

import pytest
from command_line import refusal, truetail
from markdown_it import MarkdownIt

from truetail.exact import InputError
from truetail.proofs import latex_report, omitted, verify, write_report
from truetail.symbolic import Claim, ClaimError, Proof, ProofStep, Result, check

BROWSER = next(
    filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome", "msedge"])), None
)
MARKUP = r"</title><img src=x><script>document.title=1</script> {{7*7}} **a** [b](c) $x$ \(y\) \undefined{ 5% & #_^~"


@pytest.fixture(scope="module")
def some():
    return verify("dws.thm1", "hu.lem2.1", "pw.eq18")


@pytest.fixture(scope="module")
def marked():
    return check(Claim.parse("é_1 < 中", constants="é_1 中", title=MARKUP + " Schröter’s λ ≥ Γ₁² N\u0303 中"))


@pytest.fixture(scope="module")
def visit():
    if not BROWSER:
        pytest.skip("no browser on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER)
        incidents = []

        def visit(path, fragment=""):
            page = browser.new_page(viewport={"width": 360, "height": 700}, offline=True)
            page.on("request", lambda r: r.url.startswith(path.as_uri()) or incidents.append(r.url))
            page.on("pageerror", lambda error: incidents.append(error))
            page.on("console", lambda message: incidents.append(message.text))  # such as a blocked request
            page.goto(path.as_uri() + fragment)
            return page

        yield visit
        browser.close()
        assert incidents == []


def test_the_filter_in_a_browser(visit, some, tmp_path):
    left_out = omitted()[0]
    write_report(tmp_path / "r.html", some, [left_out])
    page = visit(tmp_path / "r.html", "#dws.thm1")

    def shown():
        return {text.strip() for text in page.locator("summary > b:visible").all_inner_texts()}

    assert shown() == {"dws.thm1", "hu.lem2.1", "pw.eq18", left_out.id}
    top, bottom = (page.locator(f"mfrac > :nth-child({n})").first.bounding_box() for n in (1, 2))
    assert top["y"] + top["height"] <= bottom["y"]
    assert page.locator("h2").all_inner_texts() == ["Main results", "Errors", "Misprints", "Omitted"]
    for fault, names in (("error", {"pw.eq18"}), ("misprint", {"hu.lem2.1"})):
        page.select_option("[name=fault]", fault)
        assert shown() == names
    page.select_option("[name=fault]", "all")
    page.check("[value=omitted]")
    assert shown() == {left_out.id}
    page.check("[value=refuted]")
    assert shown() == {"hu.lem2.1", "pw.eq18"}
    page.fill("[name=words]", "LEMMA pgf")
    assert (shown(), page.inner_text("output")) == ({"hu.lem2.1"}, "1 of 4 entries")
    page.fill("[name=words]", "")
    page.select_option("[name=stage]", "final")
    assert shown() == set()
    page.check("[value=proved]")
    assert shown() == {"dws.thm1", "hu.lem2.1", "pw.eq18"}
    page.click("[name=open]")
    for part in ("Counterexample.", "Read (1 − z)² for 1 − z²", "Proof.", "the mean of f converges"):
        assert part in page.inner_text("[id='hu.lem2.1']")
    assert page.evaluate("document.documentElement.scrollWidth") <= 360


@pytest.mark.parametrize("width", [360, 1100])
def test_long_formulas_wrap_in_a_browser(visit, some, tmp_path, width):
    terms = " + ".join(f"{n}*f(s-{n})" for n in range(2, 30))
    sides = [terms, f"2*({terms})", f"({terms})^2", f"1/({terms})", f"sum(x*({terms}), x, 0, s)"]
    claim = Claim.parse([f"f(s) = {side} for s >= 0" for side in sides], sequences="f")
    latex = claim.lines(latex=True)[0][1]
    proof = Proof((ProofStep("A step", "typed", f"From ${latex}$", latex, depth=3),), ())
    write_report(tmp_path / "r.html", [Result("proved", "", claim, proof), *some])
    page = visit(tmp_path / "r.html")
    page.set_viewport_size({"width": width, "height": 700})
    page.click("[name=open]")
    too_wide = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.textContent)"
    assert page.eval_on_selector_all("html, .formula, section p", too_wide) == []
    line_starts = """formula => [...formula.querySelectorAll("math")].filter((piece, i, all) =>
        i && piece.getBoundingClientRect().top >= all[i - 1].getBoundingClientRect().bottom
    ).map(piece => piece.textContent[0])"""
    assert set(page.locator(".formula").first.evaluate(line_starts)) - {"("} == {"+"}


def test_markup_stays_text_in_a_browser(visit, marked, tmp_path):
    write_report(tmp_path / "r.html", marked)
    page = visit(tmp_path / "r.html")
    assert page.inner_text("h1") == marked.claim.title
    assert page.title().startswith(MARKUP)
    assert (page.locator("img").count(), page.locator("script").count()) == (0, 1)


def test_markup_stays_text_in_a_notebook(marked):
    for thing in (marked, marked.claim):
        title = MarkdownIt().render(thing._repr_markdown_().split("\n")[0])
        assert set(re.findall(r"<(\w+)", title)) == {"p", "strong", "span"}
        assert html.unescape(re.sub("<.*?>", "", title)).strip() == marked.claim.title
        assert not re.search(r"[$\\]", re.sub("<span>.</span>", "", title))


@pytest.mark.parametrize("name", ["<b>x</b>", r"\alpha", "a$", "a}"])
def test_markup_is_no_name(name):
    with pytest.raises(ClaimError, match="cannot be a name"):
        Claim.parse("1 = 1", constants=[name])


def test_everything_is_typeset_in_a_notebook_and_has_a_short_repr(some):
    finding = some[1]
    wrong, right = finding.printed, finding.corrected
    for thing in (
        finding,
        finding.entry,
        wrong,
        wrong.claim,
        wrong.counterexample,
        right,
        some[0].printed.proof,
    ):
        assert re.search(r"\$.*=.*\$", thing._repr_markdown_())
        assert len(repr(thing)) < 120
    assert repr(wrong.counterexample) == "<Counterexample at z^1: left 0, right -1>"


@pytest.mark.parametrize(
    "part", ["", "entry", "printed", "printed.claim", "printed.counterexample", "final.proof"]
)
def test_a_pickled_value_displays_in_a_process_that_imported_nothing(some, part):
    thing = attrgetter(part)(some[1]) if part else some[1]
    code = "import pickle, sys; sys.stdout.buffer.write(pickle.load(sys.stdin.buffer)._repr_markdown_().encode())"
    run = subprocess.run(
        [sys.executable, "-c", code], input=pickle.dumps(thing), capture_output=True, check=True
    )
    assert run.stdout.decode() == thing._repr_markdown_()


def test_a_condition_is_typeset():
    assert r"\textbf{Provided} $a \ne 0$" in latex_report(check(Claim.parse("a/a = 1", constants="a")))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="no pdflatex on PATH")
def test_pdflatex_takes_the_latex(some, marked, tmp_path):
    body = latex_report([*some, marked], omitted())
    assert r"\textbackslash{}undefined\{ 5\% \& \#\_" in body
    source = r"\documentclass{article}\usepackage{amsmath}\begin{document}" + body + r"\end{document}"
    (tmp_path / "r.tex").write_text(source, encoding="ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "r.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=100, check=False)
    assert run.returncode == 0, run.stdout[-800:]


def test_both_commands_write_both(tmp_path):
    (tmp_path / "c.toml").write_text(f"title = {json.dumps(MARKUP)}\nclaim = '1 = 2'")
    for command, status in ((["check", tmp_path / "c.toml"], 1), (["verify", "hu.lem2.1"], 0)):
        code, out, _ = truetail("", *command, "--format", "latex", "--report", tmp_path / f"{status}.html")
        assert code == status
        assert r"\textbf{Counterexample.}" in out
        assert 'data-printed="refuted"' in (tmp_path / f"{status}.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("name", "words"), [("no/r.html", "no folder"), (".", "a folder"), ("c.toml", ".html")]
)
def test_a_bad_path_is_refused_before_the_run(name, words, tmp_path, monkeypatch):
    monkeypatch.setattr("truetail.cli.commands.verify.verify", lambda *_, **__: pytest.fail("the run began"))
    assert words in refusal("verify --report", tmp_path / name)
    assert list(tmp_path.iterdir()) == []


def test_other_objects_are_refused():
    with pytest.raises(InputError, match="not a Claim"):
        latex_report(Claim.parse("1 = 1"))
