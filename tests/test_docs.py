"""The manual's examples run as shown, its links lead somewhere, and its tables agree with the code."""

import doctest
import re
import shutil
import tomllib
from dataclasses import fields
from functools import reduce
from importlib import import_module
from pathlib import Path

import pytest
from command_line import truetail

from truetail import exact
from truetail.exact import recursions
from truetail.exact.counts import COUNTS
from truetail.exact.methods import METHODS
from truetail.exact.ruin import RUIN_METHODS
from truetail.exact.severities import SEVERITIES
from truetail.proofs import Entry, entries
from truetail.symbolic import check, read_claim
from truetail.symbolic.language.claimfile import KEYS

ROOT = Path(__file__).parents[1]
DOCS, README = ROOT / "docs", ROOT / "README.md"
PAGES = [README, *sorted(DOCS.glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# These verify whole papers or start worker processes, which have tests of their own.
SLOW = re.compile(r"""verify\((\)|"\w+")|truetail verify(?! \w+\.)|ProcessPoolExecutor|LocalCluster""")


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(page, language):
    return [body for kind, body in BLOCK.findall(text(page)) if kind == language]


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, language)], ids=lambda p: p.name)


def commands(language, pattern):
    """A case for each quick command in such blocks, with the pattern's groups as its arguments."""
    return [
        pytest.param(*match.groups(), id=f"{page.name}-{match[1].split()[0]}")
        for page in PAGES
        for block in blocks(page, language)
        for match in re.finditer(pattern, block.replace("\\\n", ""), re.MULTILINE)
        if not SLOW.search(match[0])
    ]


@pytest.fixture
def _clone(tmp_path, monkeypatch):
    """A folder with the files that examples read, where they may also write."""
    for folder in ("examples", "tests/samples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.usefixtures("_clone")
@pytest.mark.parametrize(("line", "shown"), commands("console", r"^\$ truetail (.*)\n((?:(?!\$ ).*\n)*)"))
def test_a_command_prints_what_is_shown(line, shown):
    _, out, err = truetail(line)
    pattern = ".*".join(re.escape(" ".join(part.split())) for part in shown.split("..."))
    assert re.fullmatch(pattern, " ".join((out or err).split())), out + err


@pytest.mark.usefixtures("_clone")
@pytest.mark.parametrize("line", commands("sh", r"^truetail ([^#>\n]*)"))
def test_a_command_without_shown_output_is_accepted(line):
    code, out, err = truetail(line)
    assert code == 0, out + err


@pytest.mark.usefixtures("_clone")
@pages_with("pycon")
def test_a_python_session_prints_what_is_shown(page):
    session = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page.name, None, 0)
    outcome = doctest.DocTestRunner(verbose=False).run(session)
    assert (outcome.failed, bool(outcome.attempted)) == (0, True)


@pytest.mark.usefixtures("_clone")
@pages_with("python")
def test_python_examples_run_in_order(page):
    names = {}
    for block in blocks(page, "python"):
        code = compile(block, page.name, "exec")
        if not SLOW.search(block):
            exec(code, names)


@pytest.mark.parametrize(
    "block",
    [*blocks(DOCS / "claims.md", "toml"), *blocks(DOCS / "continuous.md", "toml")],
    ids=lambda b: tomllib.loads(b)["title"],
)
def test_the_claims_on_the_language_page_are_proved(block):
    assert check(read_claim(block.encode()), timeout=240).verdict == "proved"


def test_the_sample_entry_is_refuted_and_its_correction_proved():
    (block,) = blocks(DOCS / "architecture.md", "toml")
    (entry,) = entries._read(tomllib.loads(block))
    assert [check(entry.claim(corrected)).verdict for corrected in (False, True)] == ["refuted", "proved"]


def links(page):
    """The relative targets of a page's links and pictures, outside code."""
    prose = re.sub(r"`[^`]*`", "", BLOCK.sub("", text(page)))
    targets = re.findall(r'(?:\]\(|src=")([^)"\s]+)[)"]', prose)
    return [target for target in targets if "://" not in target]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", text(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def test_every_link_leads_to_a_file_and_a_heading():
    def leads(page, link):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        return target.exists() and (not anchor or anchor in anchors(target))

    assert [(page.name, link) for page in PAGES for link in links(page) if not leads(page, link)] == []


def test_the_readme_lists_every_page_and_notebook():
    files = [*DOCS.glob("*.md"), *(ROOT / "notebooks").glob("*.ipynb")]
    assert {path.relative_to(ROOT).as_posix() for path in files} <= set(links(README))


def test_the_readme_has_the_totals_of_the_errata():
    totals = re.search(r"^\| all \|.*", text(DOCS / "errata.md"), re.MULTILINE)[0]
    headline = re.search(r"^- Of \d+ distinct formulas.*?errata", text(README), re.MULTILINE | re.DOTALL)[0]
    assert re.findall(r"\d+", headline) == re.findall(r"\d+", totals)


def quoted(page, heading):
    """Everything in backticks under a column's heading, in all the tables of a page."""
    found = []
    for table in re.findall(r"(?:^\|.*\n)+", text(DOCS / page), re.MULTILINE):
        header, _, *rows = ([cell.strip() for cell in line.split("|")] for line in table.splitlines())
        if heading in header:
            found += [name for row in rows for name in re.findall("`([^`]+)`", row[header.index(heading)])]
    return found


def test_every_function_beside_an_equation_exists():
    names = quoted("equations.md", "Function")
    for name in names:
        path = name.split(".")
        assert callable(reduce(getattr, path, recursions if path[0] in recursions.__all__ else exact)), name
    assert set(names) >= set(recursions.__all__)


def test_the_methods_are_those_of_the_commands():
    assert set(quoted("equations.md", "`--method`")) == {*METHODS, *RUIN_METHODS}


def test_the_models_are_those_of_the_commands():
    def families(heading):
        return {law.partition("(")[0] for law in quoted("models.md", heading) if "(" in law}

    assert (families("`--count`"), families("`--severity`")) == (set(COUNTS), set(SEVERITIES))
    assert set(quoted("models.md", "Class")) == {count.__name__ for count in COUNTS.values()}


def test_the_architecture_names_the_folders_and_the_keys_of_an_entry():
    assert [name for name in quoted("architecture.md", "Folder") if not (ROOT / name).is_dir()] == []
    keys = {field.name for field in fields(Entry)} - {"section", "printed"}
    assert set(quoted("architecture.md", "Key of an entry")) == {*keys, *KEYS, "given"}


def test_examples_import_only_public_names():
    public = {module: import_module(module).__all__ for module in quoted("architecture.md", "Module")}
    imports = [
        (module, name)
        for page in PAGES
        for module, names in re.findall(r"from (truetail\S*) import (.*)", text(page))
        for name in names.split(", ")
    ]
    assert imports
    assert [(module, name) for module, name in imports if name not in public.get(module, ())] == []
