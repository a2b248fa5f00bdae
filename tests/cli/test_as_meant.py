"""A model file gives the model that was meant, says what was read, and leaves nothing out in silence."""

import gzip
import json
import re
from fractions import Fraction
from pathlib import Path

import pytest
from command_line import SMALL, document, refusal, truetail
from hypothesis import given, settings
from hypothesis import strategies as st

from truetail.exact.files.decoding import MAX_BYTES

MODELS = Path(__file__).parents[1] / "samples" / "models"
EXACT = "compute --backend fraction --moments 1"
MEAN = {
    "severity": f"{EXACT} --count 1:1 --step 100 --severity",
    "count": f"{EXACT} --severity 1:1 --count",
    "portfolio": f"{EXACT} --portfolio",
}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "table.csv"

    def write(content):
        path.write_bytes(content if isinstance(content, bytes) else content.replace("/", "\n").encode())
        return path

    return write


def outcome(option, path, more=""):
    """The mean, or None after a refusal, and the messages."""
    code, out, err = truetail(f"{MEAN[option]} {path} {more} --format json")
    messages = [line for line in err.splitlines() if not line.startswith("Read ")]
    return Fraction(json.loads(out)["moments"][0]) if code == 0 else None, "\n".join(messages)


@pytest.mark.parametrize(
    ("option", "name", "more", "mean", "message"),
    [
        ("portfolio", "groups.csv", "--portfolio-columns amount=cover,probability=q", 90, ""),
        ("count", "accidents.csv", "--count-columns claims=accidents", Fraction("0.11"), ""),
        ("severity", "claims-summary-rows.csv", "", 3500, "row 8, 'Max', was skipped"),
        ("severity", "claims-subtotals.csv", "", 3500, "row 4, 'Fire Total', was skipped"),
        ("severity", "claims-sum-after-gap.csv", "", 3500, "row 7 was skipped"),
        ("severity", "claims-numbered.csv", "", 3500, "'Number' holds serial or policy numbers"),
        ("severity", "formulas.xlsx", "", None, "cell A4 holds the formula '=A2*50'"),
        (
            "severity",
            "r-vector.csv",
            "--discretize unbiased",
            None,
            "probability=1 for probabilities at 0, step",
        ),
        ("severity", "r-vector.csv", "--severity-columns probability=1", 170, ""),
    ],
)
def test_files_that_invite_a_wrong_reading(option, name, more, mean, message):
    found, said = outcome(option, MODELS / name, more)
    assert (found, bool(said), message in said) == (mean, bool(message), True)


def test_a_portfolios_sum_row_is_no_policy():
    result = document("compute --quantile 0.995 --portfolio", MODELS / "portfolio-sum-row.csv")
    assert (result["var"], result["files"][0]["skipped"]) == ("200000", [{"row": 5, "reason": "summary"}])


@pytest.mark.parametrize(
    ("option", "text", "more", "mean", "message"),
    [
        ("severity", "paid,incurred,n/100,900,3/500,900,1", "amount=paid", 200, ""),
        ("severity", "paid,n/100,3/500,1", "amount=paid,frequency=none", 300, ""),
        ("severity", "paid,Stück/100,3/500,1", "amount=paid", 300, "frequency=2 if it is"),
        ("severity", "Betrag,Anteil/100,0.75/500,0.25", "amount=Betrag", 200, "'Anteil' as the probability"),
        ("severity", "loss,w/100,3/500,1", "frequency=w", 200, ""),
        ("severity", "loss,w/100,0.75/500,0.25", "probability=w", 200, ""),
        ("severity", "loss,w/100,0.75/500,0.25", "probability=w,amount=none", 25, ""),
        ("severity", "X,x/1,0/2,0.5/3,0.5", "probability=2", 150, "'X' may be the amount"),
        ("severity", ",pmf/100,0.75/500,0.25", "probability=pmf", 25, "amount=0 if it is"),
        ("severity", "n,loss/3,500/1,100/2,900/5,200/4,300", "", 400, "serial or policy"),
        ("severity", "loss,Number/100,884213/500,102977", "", 300, "serial or policy"),
        ("severity", "loss,Number/100,1/500,2/900,3", "", 500, "serial or policy"),
        (
            "severity",
            "line,loss/Fire,/Water,500/Fire,900",
            "",
            None,
            "row 2, column 'loss': the cell is empty",
        ),
        ("severity", 'Claims/""/loss/100/500', "", 300, ""),
        ("severity", "Observation,loss/1,100/2,500", "", 300, "serial or policy"),
        ("severity", "Laufend,loss/1,100/2,500/3,900", "", 500, "serial or policy"),
        ("severity", "Claim,Loss/1,100/2,500/3,900", "", 500, "serial or policy"),
        ("severity", "ClaimID,PolicyNumber,Loss/1,70,100/2,31,500", "", 300, ""),
        ("severity", "amount,frequency/100,1/200,2/700,3", "", Fraction(1300, 3), ""),
        ("severity", "amount,n/100,30/500,10", "", 200, ""),
        ("severity", "amount,n/100,1/200,2/700,3", "", Fraction(1300, 3), "may number the rows"),
        ("severity", "0/0.5/0.3/0.19", "--header 0", None, "probability=1 --normalize"),
        ("severity", "loss/0.25/0.75", "--discretize unbiased", Fraction(1, 2), "may be probabilities"),
        ("count", "n/0/1/0/0", "", Fraction(1, 4), ""),
        ("count", "x/0.5/0.3/0.2", "", None, "probabilities at 0, 1, 2"),
        ("count", "Number,claims/1,0/2,3/3,0", "", 1, "serial or policy"),
        ("count", "k,Anzahl/0,3/1,1", "frequency=Anzahl", Fraction(1, 4), ""),
        ("portfolio", "amount,q,Anzahl/10,0.5,4", "policies=Anzahl", 20, ""),
        ("portfolio", "cover,q,Anzahl/10,0.5,4", "amount=cover", 5, "policies=3 if it is"),
        ("portfolio", "cover,q,lives/10,0.5,4", "amount=cover,policies=none", 5, ""),
        ("portfolio", "10,0.5,4/20,0.5,3", "amount=1,probability=2", 50, "no header"),
        ("portfolio", "0.5,10,4/0.5,20,3", "amount=2,probability=1", 15, "policies=3 if it is"),
        ("portfolio", "Number,amount,q/1,10,0.5/2,40,0.5", "", 25, "serial or policy"),
        ("portfolio", "amount,q,contracts/10,0.5,700101/40,0.5,700102", "", 25, "serial or policy"),
        ("portfolio", "amount,q,policies/10,0.5,1/40,0.5,2/70,0.1,3", "", 66, ""),
    ],
)
def test_columns(file, option, text, more, mean, message):
    found, said = outcome(option, file(text), f"--{option}-columns {more}" if "=" in more else more)
    assert (found, bool(said), message in said) == (mean, bool(message), True), said
    for advice in re.findall(rf"--{option}-columns [a-z]+=[0-9n][a-z0-9=,]*[0-9e](?: --normalize)?", said):
        if (
            "observations" not in said or "probability=" in advice
        ):  # those are off the lattice, and told so next
            followed, rest = outcome(option, file(text), f"{'' if '=' in more else more} {advice}")
            assert followed is not None or "not a multiple" in rest, advice
            assert "may " not in rest


@pytest.mark.parametrize(
    "command", ["compute --points 2", "compute --moments 1", "compute --quantile 0.5", "errors --points 2"]
)
def test_one_line_and_the_json_say_what_was_read(file, command):
    path = file("Fire claims/# from the ledger/line,loss,n/a,100,3/b,530,1/Total,630,4")
    code, out, err = truetail(
        f"{command} --count 1:1 --step 100 --discretize round --format json --severity {path}"
    )
    assert err.splitlines()[-1] == (
        f"Read --severity {path}: 2 rows; column 'loss' as the amount, column 'n' as the frequency; not used: 'line'; "
        "skipped row 1 (title) and row 2 (comment) and row 6 (summary); mean 207.5, on the lattice 200."
    )
    [read] = json.loads(out)["files"]
    assert (code, read["rows"], read["columns"]) == (0, 2, {"amount": "loss", "frequency": "n"})
    assert (read["mean"], read["lattice_mean"], [skip["row"] for skip in read["skipped"]]) == (
        "207.5",
        "200",
        [1, 2, 6],
    )
    assert [f"Warning: {text}" for text in read["warnings"]] == err.splitlines()[:-1]


def test_ruin_and_audit_say_it_too(file):
    path = file("amount/1/3")
    assert document(f"ruin --loading 0.2 --points 2 --severity {path}")["files"][0]["mean"] == "2"
    _, out, _ = truetail(
        f"audit --format json --count {path} --severity {path}", MODELS.parent / "small_actuar.csv"
    )
    assert [read["option"] for read in json.loads(out)["files"]] == ["count", "severity"]


def test_gzip_is_read_within_the_same_limits(file):
    packed = gzip.compress(b"amount\n100\n500\n")
    assert outcome("severity", file(packed)) == (300, "")
    for data, cause in [
        (packed[:-6], "damaged or cut short"),
        (gzip.compress(packed), "twice"),
        (gzip.compress(bytes(2**20), 1) * (MAX_BYTES // 2**20 + 1), "unpacks to more than the limit"),
        (gzip.compress(b"X\n\0\0\0\3\0\4"), ".rds"),
    ]:
        assert cause in refusal(MEAN["severity"], file(data))


def test_every_level_is_answered():
    """For Poisson(2), the cdf is 0.406, 0.677, 0.857, 0.947, 0.983, 0.995 at 1 to 6."""
    line = "compute --count poisson(2) --severity 1:1 --quantile 0.5 --quantile 0.99 --level 90%"
    result = document(line)
    assert [(each["level"], each["var"]) for each in result["levels"]] == [
        ("0.5", "2"),
        ("0.99", "6"),
        ("0.9", "4"),
    ]
    assert all(result[key] == result["levels"][-1][key] for key in ("level", "var", "tvar", "cte", "radius"))
    assert [row.split(",")[1] for row in truetail(line, "--format", "csv").out.split()] == [
        "var",
        "2",
        "6",
        "4",
    ]
    for backend in ("certified", "fraction", "mpmath"):
        assert re.findall(r"(\S+) +VaR +(\S+)", truetail(line, "--backend", backend).out)[1] == ("0.99", "6")


@pytest.mark.parametrize(
    ("line", "option"),
    [
        (f"compute {SMALL} --points 2 --points=3", "--points"),
        (f"compute {SMALL} --points 2 --count 1:1", "--count"),
        (f"compute {SMALL} --points 2 --discretize up --discretise down", "--discretize"),
        ("ruin --severity 1:1 --points 2 --loading 0.1 --loading 0.2", "--loading"),
        (
            f"errors {SMALL} --points 2 --backend float32 --backend float64 --format csv --format json",
            "--format",
        ),
    ],
)
def test_an_option_given_twice_is_named(line, option):
    code, _, err = truetail(line)
    assert (code, err.count("Warning"), f"{option} was given 2 times" in err) == (0, 1, True)


@pytest.mark.parametrize("severity", ["0.12:0.5,0.31:0.5 --discretize round", "exponential(100) --step 1"])
def test_a_step_that_loses_the_claims_is_named_with_one_that_keeps_them(severity):
    line = f"compute --count 1:1 --moments 1 --severity {severity}"
    step = re.search(r"rounds the claims away.*give --step (\S+)", truetail(line).err)[1]
    mean = float(document(line, "--step", step)["moments"][0])
    assert mean == pytest.approx(0.01 if "exp" in severity else 0.215, rel=0.01)


STATISTICS = {
    "sum": (["Total", "Summe", "Итого", "合計", "Jumla", ""], sum),
    "mean": (["Average", "Moyenne", "Keskiarvo"], lambda column: sum(column) / len(column)),
    "count": (["Count", "Anzahl"], len),
    "maximum": (["Max", "Máximo"], max),
}


@st.composite
def dressed_tables(draw):
    """A kind of file, its plain text, its mean by the definition, and the text with additions."""
    option = draw(st.sampled_from(["severity", "portfolio", "count"]))
    amounts = st.integers(1, 6) if option == "count" else st.integers(1, 40).map(lambda n: 100 * n)
    columns = {"claims" if option == "count" else "amount": draw(st.lists(amounts, min_size=2, max_size=7))}
    size = len(first := next(iter(columns.values())))
    weights = draw(st.none() | st.lists(st.integers(1, 30), min_size=size, max_size=size))
    mean = Fraction(sum(x * w for x, w in zip(first, weights or [1] * size, strict=True)))
    if option == "portfolio":
        columns["probability"], mean = [1 / 16] * size, mean / 16
    else:
        mean /= sum(weights or [1] * size)
    if weights:
        columns["policies" if option == "portfolio" else "frequency"] = weights
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    lines = [["line", *rows[0]], *([draw(st.sampled_from(["Fire", "Water"])), *row] for row in rows[1:])]
    if name := draw(st.sampled_from(["", "id", "Number", "No.", "Policy", "n", "Laufend"])):
        start, prefix = draw(st.sampled_from([1, 101, 700_001])), draw(st.sampled_from(["", "P-"]))
        lines = [[name, *lines[0]], *([f"{prefix}{start + i}", *row] for i, row in enumerate(lines[1:]))]
    lines += [[]] * draw(st.booleans())
    for statistic in draw(st.lists(st.sampled_from(list(STATISTICS)), unique=True)):
        words, function = STATISTICS[statistic]
        figures = [f"{function(column):.10g}" for column in columns.values()]
        lines.append([draw(st.sampled_from(words)), *[""] * bool(name), *figures])
    titles = draw(
        st.lists(st.sampled_from(["Motor claims", "Year,2024", "As at 31.12.2024", ""]), max_size=2)
    )
    plain, dressed = ("/".join(",".join(map(str, row)) for row in table) for table in (rows, lines))
    return option, plain, mean, "/".join([*titles, dressed])


@settings(max_examples=max(200, settings().max_examples))
@given(dressed_tables())
def test_titles_summary_rows_and_ids_change_no_result_without_a_message(file, case):
    option, plain, mean, dressed = case
    for text in (plain, dressed):
        found, said = outcome(option, file(text))
        assert found == mean or re.search("Error| may ", said)  # a refusal, or a doubt
