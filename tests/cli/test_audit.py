"""Audits of other tools' files, and of values made from the definitions."""

import json
import math
from fractions import Fraction
from itertools import accumulate
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from command_line import SIZES_TEXT, SMALL, UNSTABLE, document, refusal, truetail
from hypothesis import given, settings
from hypothesis import strategies as st

from truetail.cli.auditing import audit_file
from truetail.cli.files import read_table
from truetail.exact import Binomial, Compound, InputError, Poisson, Severity
from truetail.exact.auditing import audit

SAMPLES = Path(__file__).parents[1] / "samples"
ACTUAR = Path(__file__).parents[2] / "examples" / "actuar-binomial.csv"
POISSON = Compound(Poisson(5), Severity({1: 1}))
MONEY = Compound(Poisson(5), Severity({500: 1}, step=500))
PMF = [math.exp(-5) * 5**k / math.factorial(k) for k in range(70)]
SF = [math.fsum(PMF[k + 1 :]) for k in range(60)]
QUANTITIES = {
    "pmf": PMF[:30],
    "cdf": list(accumulate(PMF[:30])),
    "sf": SF[:30],
    "stop-loss": [math.fsum(SF[k:]) for k in range(30)],
}


def scored(name, *more):
    code, out, _ = truetail(
        f"audit {SMALL if 'small' in Path(name).name else UNSTABLE} --format json", SAMPLES / name, *more
    )
    return code, json.loads(out)


@pytest.mark.parametrize(
    ("name", "points", "error", "first_bad", "bad", "negatives"),
    [
        (ACTUAR, 425, 23, 412, 13, 4),
        ("w3_actuar_default_csv2.csv", 425, 23, 412, 13, 4),
        ("w3_actuar_default.xlsx", 425, 23, 412, 13, 4),
        ("w3_actuar_default_print_pmf.txt", 425, 23, 412, 13, 4),
        ("w3_aggregate_agg_density.npy", 1001, 7.1e145, 0, 621, 316),
        ("small_actuar.csv", 60, 2.9e-15, None, 0, 0),
        ("small_actuar_print_df.txt", 60, 4.1e-7, None, 0, 0),
        ("small_aggregate_density_df.csv", 60, 1.2e-4, None, 0, 0),
        ("small_lossmodels_panjer_savetxt.txt", 60, 1.3e-14, None, 0, 0),
    ],
)
def test_samples(name, points, error, first_bad, bad, negatives):
    code, result = scored(name)
    keys = ("points", "first_bad", "bad_points", "negatives", "fits")
    assert (code, *map(result.get, keys)) == (int(bad > 0), points, first_bad, bad, negatives, None)
    assert float(result["max_relative_error"]) == pytest.approx(error, rel=0.04, abs=0)


def test_actuar_misses_the_quantile(tmp_path):
    _, result = scored(ACTUAR, "--level", "99.9%", "--plot", tmp_path / "a.svg")
    assert [result["effects"][1][key] for key in ("level", "value", "true")] == ["0.999", "422", "428"]
    assert (result["trusted_to"], result["cause"]) == (411, "computing")
    assert "<svg" in (tmp_path / "a.svg").read_text()


def test_the_gate():
    assert [scored("small_actuar_print_df.txt", "--require", d)[0] for d in (6, 7)] == [0, 1]
    assert "digits" in refusal(f"audit {SMALL} --require nan", SAMPLES / "small_actuar.csv")


@pytest.mark.parametrize("quantity", QUANTITIES)
def test_effects_are_those_of_the_distribution_given(quantity):
    """Masses 0.2, 0.4, 0.4 have the mean 1.2, and at 55% VaR 1 and TVaR 1 + 0.4/0.45."""
    values = {"pmf": [0.2, 0.4, 0.4], "cdf": [0.2, 0.6, 1], "sf": [0.8, 0.4, 0], "stop-loss": [1.2, 0.4, 0]}
    model = Compound(Binomial(2, 0.5), Severity({1: 1}))
    effects = audit(values[quantity], model, quantity=quantity, levels=0.55).effects
    assert [float(e.value) for e in effects] == pytest.approx([1.2, 1, 1 + 0.4 / 0.45])
    assert [float(e.true) for e in effects] == pytest.approx([1, 1, 1 + 0.25 / 0.45])


def test_truncation_is_no_error():
    result = audit(PMF[:6], POISSON, require=14)
    assert result.passed
    assert float(result.mass_beyond) == pytest.approx(SF[5])
    assert (result.effects[1].value, result.effects[1].reason) == (None, "the values end before it")


def test_an_infinite_mean():
    result = audit(PMF[:30], Compound(Poisson(5), Severity.pareto(0.5, 1)))
    assert (result.effects[0].value, result.effects[0].reason) == (None, "it is infinite")


@pytest.mark.parametrize("quantity", ["cdf", "sf", "stop-loss"])
def test_another_quantity(quantity):
    result = audit(QUANTITIES[quantity], POISSON)
    assert (result.fits, result.passed) == (f"the {quantity} (--quantity {quantity})", False)
    assert audit(QUANTITIES[quantity], POISSON, quantity=quantity, require=13).passed


def test_other_readings():
    assert "starts at 1" in audit(PMF, POISSON, x=range(1, 71)).fits
    assert "density" in audit(np.array(PMF) / 500, MONEY).fits
    assert audit([p * 1.3 for p in PMF], POISSON).fits is None
    one_claim = Compound(Binomial(1, 1), Severity.exponential(4, step=1, discretize="down"))
    assert (
        "mean for the rate"
        in audit([math.exp(-k / 4) - math.exp(-(k + 1) / 4) for k in range(20)], one_claim).fits
    )
    nearest = [1 - math.exp(-2), *(math.exp(2 - 4 * k) - math.exp(-2 - 4 * k) for k in range(1, 9))]
    assert "--discretize round" in audit(nearest, one_claim).fits


@settings(max_examples=15)
@given(st.integers(3, 12), st.sampled_from("efg"))
def test_rounding_is_never_blamed_on_computing(digits, style):
    result = audit_file(
        "".join(f"{k},{p:.{digits}{style}}\n" for k, p in enumerate(PMF[:25])).encode(), POISSON
    )
    assert result.cause == "printing"
    assert result.computing.score.bad_points == 0


@pytest.mark.parametrize("gap", ["NA", "NaN", "-Inf", '""'])
def test_a_gap_is_a_bad_point(gap):
    result = audit_file("\n".join(["pmf", *map(str, PMF[:3]), gap, *map(str, PMF[4:])]).encode(), POISSON)
    assert (result.score.first_bad, result.score.bad_points, result.effects[0].value) == (3, 1, None)
    assert "NaN" in result._repr_html_()


def test_text_is_decimal_and_floats_are_binary():
    model = Compound(Binomial(1, 0.1), Severity({1: 1}))
    assert audit_file(b"0.9\n0.1\n", model, require=30).passed
    assert audit([0.9, 0.1], model).score.min_digits == pytest.approx(
        -math.log10(Fraction(0.1) * 10 - 1), abs=0.01
    )
    assert read_table(SAMPLES / "w3_aggregate_agg_density.npy")[1][0].binary == "float64"


def test_pandas_objects_and_printouts():
    frame = pd.DataFrame({"loss": np.arange(70) * 500, "pmf": PMF})
    wide = frame.assign(**{f"a_long_name_{i}": frame.pmf * i for i in range(2, 12)})
    for values in (frame[::-3], frame.set_index("loss"), frame.set_index("loss").pmf, frame.to_numpy(), wide):
        assert audit(values, MONEY, require=14).passed
    for text, points in [
        (str(frame), 10),
        (str(frame.set_index("loss").pmf), 10),
        (wide[:9].to_string(max_cols=6), 9),
        (wide[:9].to_string(line_width=70), 9),
        (wide[:9].set_index("loss").to_string(line_width=70), 9),
    ]:
        result = audit_file(text.encode(), MONEY, require=3)
        assert (result.passed, result.score.points) == (True, points)


def test_named_vectors_and_tables_of_r():
    table = read_table(b"k\n 8  9 10 \n 1  3 12 \n11 14 \n 7  2 \n")
    assert [column.to_numpy().tolist() for column in table.columns] == [[8, 9, 10, 11, 14], [1, 3, 12, 7, 2]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (b"x,a,b\n0,0.1,0.2\n1,0.3,0.4\n", "2 'a', 3 'b'; choose one with --column"),
        (b"x,p\n0,0.1\n0,0.3\n", "row 2 and row 3 have the same amount"),
        (b"x,p\n0,0.1\n0.5,0.3\n", "row 3: the amount 0.5"),
        (b"x,p\n0,0.1\n1,oops\n2,0.2\n", "row 3.*not a number"),
        (b"0.1\n0.2\n...\n0.3\n", "leaves rows out"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        audit_file(text, POISSON)


def test_the_report_leads_with_var_and_trusts_only_what_deserves_it():
    out = truetail(f"audit {UNSTABLE}", ACTUAR).out
    assert out.startswith("VaR 99.9% is 422 from these values, 1.4% too low: the true one is 428.")
    assert "trust" not in out
    assert "trust" not in str(audit([p * 1.05 for p in PMF], POISSON))
    assert "trust" not in str(audit([p * 1.05 for p in PMF], POISSON, require=1))
    assert "Can be trusted throughout" in str(audit(PMF, POISSON))


def test_the_plot_frames_the_failure():
    sizes = dict(pair.split(":") for pair in SIZES_TEXT.split(","))
    whole, _, close = audit_file(ACTUAR, Compound(Binomial(100, 0.95), Severity(sizes))).plot().axes
    (left, right), (low, high) = close.get_xlim(), whole.get_ylim()
    assert 380 < left < 412 < 428 < right < 440
    assert close.get_ylim()[0] < 0
    assert high - low < 15  # decades


@pytest.mark.parametrize("output_format", ["csv", "json"])
@pytest.mark.parametrize(
    ("options", "quantity"),
    [
        ("", "pmf"),
        ("--backend float64", "pmf"),
        ("--backend mpmath:30", "pmf"),
        ("--quantity cdf --backend fraction", "cdf"),
        ("--quantity stop-loss", "stop-loss"),
        ("--quantity sf --digits 30", "sf"),
    ],
)
def test_computes_own_files_need_no_option(tmp_path, output_format, options, quantity):
    model = "--count poisson(2) --severity 0.125:0.5,0.375:0.5 --step 0.125"
    (path := tmp_path / "own").write_text(
        truetail(f"compute {model} --points 12 {options} --format {output_format}").out
    )
    result = document(f"audit {model} --require 14", path)
    assert (result["quantity"], result["points"], result["column"]) == (quantity, 12, "value")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--points 3 --backend fraction --format csv", "not a number, nor this model's exact value"),
        ("--moments 3 --format csv", "holds moments"),
        ("--moments 3 --format json", "holds moments"),
        ("--quantile 0.5 --format json", "needs values at points"),
    ],
)
def test_computes_files_that_cannot_be_scored(tmp_path, options, cause):
    (path := tmp_path / "own").write_text(
        truetail(f"compute --count poisson(1) --severity 1:1 {options}").out
    )
    assert cause in refusal(f"audit {SMALL}", path)


def test_a_json_result_states_its_order(tmp_path):
    (path := tmp_path / "own").write_text(
        truetail(f"compute {SMALL} --points 5 --quantity tail --order 2 --format json").out
    )
    assert document(f"audit {SMALL} --require 14", path)["order"] == 2
