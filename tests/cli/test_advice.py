"""Following a message's own advice succeeds."""

import math
import random
import re
import shlex

import pytest
from command_line import document, refusal, truetail


def advised(message):
    """The options of the first piece of advice."""
    return shlex.split(
        re.search(r'(?:give|such as) (--\w+ (?:"[^"]*"|[^\s,;]+)(?: --\w+ (?:"[^"]*"|[^\s,;]+))*)', message)[
            1
        ]
    )


@pytest.fixture
def _tight(monkeypatch):
    """Advice aims well within the limit, so a low one keeps these runs short."""
    monkeypatch.setenv("TRUETAIL_MAX_SECONDS", "0.1")


def written(tmp_path, header, rows):
    (path := tmp_path / "table.csv").write_text("\n".join([header, *rows]))
    return path


def test_a_quantile_far_below_the_mean_is_found():
    assert (
        document("compute --count poisson(10) --severity pareto(1.001,1000) --step 10 --quantile 0.9")["var"]
        == "131640"
    )
    # With the probability 0.999 no claim is large. S is then Poisson(0.999), with a cdf of
    # 0.981 and 0.996 at 3 and 4.
    assert document("compute --count poisson(1) --severity 1:0.999,1e12:0.001 --quantile 0.99")["var"] == "4"


def test_a_quantile_out_of_reach_is_refused_with_its_place_and_a_step_that_finds_it(monkeypatch):
    line = "compute --count poisson(10) --severity lognormal(9,1.5) --step 1 --quantile 0.995"
    monkeypatch.setenv("TRUETAIL_MAX_SECONDS", "0.5")
    assert "needs about 1,420,000 points" in refusal(line)
    assert int(document(line, *advised(refusal(line)))["var"]) == pytest.approx(1_418_700, rel=0.001)


@pytest.mark.usefixtures("_tight")
@pytest.mark.parametrize(
    "line",
    [
        "compute --count poisson(100) --severity lognormal(0,2) --step 1 --points 100000",
        "compute --count poisson(3) --severity gamma(2,0.001) --step 0.001 --points 20000000 --backend float64",
        "compute --count poisson(5) --severity pareto(0.5,1000) --step 1 --quantile 0.9",
        "compute --count poisson(5) --severity 100001:0.5,270003:0.5 --quantile 0.99",
        "compute --count poisson(50) --severity uniform(1,20000) --quantile 0.99",
        "compute --count binomial(40,0.5) --severity weibull(2,90000) --step 1 --quantile 0.99",
        "ruin --severity pareto(5,4) --step 0.001 --loading 0.2 --points 100000",
        "errors --count poisson(2) --severity lognormal(5,1) --step 1 --points 20000",
    ],
)
def test_a_larger_step(line):
    code, _, err = truetail(line, *advised(refusal(line)))
    assert code == 0, err


@pytest.mark.usefixtures("_tight")
def test_another_backend_or_a_higher_limit(monkeypatch):
    line = "compute --count poisson(5) --severity 1:0.5,2:0.5 --points 1500 --backend mpmath --digits 5000"
    monkeypatch.setenv("TRUETAIL_MAX_SECONDS", "0.01")
    message = refusal(line)
    assert truetail(line, *re.search(r"\((--backend.*?)\)", message)[1].split()).code == 0
    monkeypatch.setenv(*re.search(r"set (\w+)=(\S+)", message).groups())
    assert truetail(line.replace("1500", "1400")).code == 0


@pytest.mark.usefixtures("_tight")
def test_a_large_portfolio_is_told_to_round_its_amounts(tmp_path):
    draw = random.Random(1)
    amounts = [draw.randrange(10_000_00, 500_000_00) / 100 for _ in range(60)]
    line = "compute --quantile 0.99 --portfolio"
    path = written(tmp_path, "amount,probability", [f"{amount},0.02" for amount in amounts])
    message = refusal(line, path)
    assert "larger step" not in message
    unit = int(re.search(r"round every amount to a multiple of (\d+)", message)[1])
    assert f"round every amount to a multiple of {unit}" in refusal(line, path, "--step", unit)
    path = written(
        tmp_path, "amount,probability", [f"{round(amount / unit) * unit},0.02" for amount in amounts]
    )
    assert float(document(line, path)["files"][0]["mean"]) == pytest.approx(0.02 * sum(amounts), rel=0.001)


@pytest.mark.parametrize("step", ["", "--step 500"])
@pytest.mark.parametrize("places", [2, 14])
def test_real_claims_are_given_a_step_that_works(tmp_path, places, step):
    draw = random.Random(2)
    claims = [round(math.exp(draw.gauss(8, 1)), places) for _ in range(100)]
    line = f"compute --count poisson(2) {step} --severity {written(tmp_path, 'loss', map(str, claims))}"
    options = advised(refusal(line, "--quantile", 0.9))
    assert truetail(line, "--quantile", 0.9, *options).code == 0
    assert float(document(line, "--moments", 1, *options)["moments"][0]) == pytest.approx(sum(claims) / 50)


@pytest.mark.parametrize(
    ("law", "mean"), [("lognormal(12,0.5)", math.exp(12.125)), ("exponential(1000)", 0.001)]
)
def test_a_continuous_law_is_given_a_step_of_its_own_size(law, mean):
    line = f"compute --count poisson(1) --severity {law}"
    options = advised(refusal(line, "--moments", 1))
    assert float(document(line, "--moments", 1, *options)["moments"][0]) == pytest.approx(mean, rel=0.001)
    assert truetail(line, "--quantile", 0.99, *options).code == 0


@pytest.mark.parametrize("level", ["0.99999999", "0.9999999"])
def test_floats_that_cannot_reach_a_level_point_to_the_certified_backend(level):
    line = f"compute --count poisson(200) --severity 1:1 --quantile {level}"
    assert "use the certified backend" in refusal(line, "--backend", "float32")
    assert truetail(line).code == 0
