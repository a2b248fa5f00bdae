"""The library warns where it doubts its input, and is silent where it has no cause."""

import io
import math
import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from truetail.exact import Compound, InputError, InputWarning, Poisson, Portfolio, Severity
from truetail.exact.analysis import compare

pytestmark = pytest.mark.filterwarnings("error::truetail.exact.InputWarning")

GROUPS = "group,amount,probability,policies\nY,10000,0.001,1200\nM,25000,0.004,450\nS,5000,0.02,300\n"


def frame(text):
    return pd.read_csv(io.StringIO(text))


def mean(model):
    return model.moments(1, backend="fraction")[0]


@pytest.mark.parametrize("total", [",40000,0.025,1950", "Summe,,,1950"])
@pytest.mark.parametrize(
    "form",
    [lambda f: f, lambda f: f.set_index("group"), lambda f: f.to_dict("records"), lambda f: f.iloc[:, 1:]],
)
def test_a_frames_total_is_no_policy(total, form):
    with pytest.warns(InputWarning, match="skipped.*row 4.*summary_rows='keep'") as caught:
        assert mean(Portfolio(form(frame(GROUPS + total)))) == 12_000 + 45_000 + 30_000
    assert caught[0].filename == __file__


def test_rows_that_are_data():
    assert mean(Portfolio(frame(GROUPS + "X,40000,0.025,1950"))) == 87_000 + 1_950_000
    assert mean(Portfolio(frame(GROUPS + ",40000,0.025,1950"), summary_rows="keep")) == 87_000 + 1_950_000
    assert mean(Portfolio([(1, 0.1), (2, 0.2), (3, 0.3)])) == Fraction("1.4")
    assert mean(Portfolio(frame("id,amount,probability,Policies\n7,10,0.5,4"))) == 20


def test_a_programs_own_rows_are_kept_but_a_plain_total_is_named():
    rows = [(10000, 0.001, 1200), (25000, 0.004, 450), (5000, 0.02, 300), (40000, 0.025, 1950)]
    with pytest.warns(InputWarning, match="read as data.*row 4"):
        assert mean(Portfolio(rows)) == 87_000 + 1_950_000
    with pytest.warns(InputWarning, match="skipped"):
        assert mean(Portfolio(rows, summary_rows="skip")) == 87_000


def test_a_column_that_may_count_the_policies_is_named():
    with pytest.warns(InputWarning, match="'lives' was not used"):
        Portfolio(frame("amount,probability,lives\n10,0.5,4"))


def test_claims_with_a_total_or_that_are_probabilities():
    claims = pd.Series({"Fire": 100, "Water": 500, "Total": 600})
    with pytest.warns(InputWarning, match="'Total'"):
        assert Severity.from_claims(claims, step=100) == Severity({100: 0.5, 500: 0.5}, 100)
    with pytest.warns(InputWarning, match="may be probabilities"):
        Severity.from_claims(np.array([0, 0.5, 0.3, 0.2]), step=100)


@pytest.mark.parametrize(
    ("build", "true_mean"),
    [
        (lambda **step: Severity.from_claims([0.12, 0.31, 0.45, 0.4], **step), 0.32),
        (lambda **step: Severity.from_cdf(stats.uniform(0, 0.01), **step), 0.005),
        (lambda **step: Severity.from_cdf(lambda x: -math.expm1(-50 * x), **step), 0.02),
        (lambda **step: Severity.gamma(2, 100, **step), 0.02),
        (lambda **step: Severity.lognormal(-5, 0.5, discretize="up", **step), math.exp(-4.875)),
    ],
)
def test_a_default_step_that_rounds_the_claims_away(build, true_mean):
    with pytest.warns(InputWarning, match="default step of 1") as caught:
        build()
    step = Fraction(re.search(r"step=(\S+)", str(caught[0].message))[1])
    assert float(build(step=step).moment(1) * step) == pytest.approx(true_mean, rel=0.03)
    assert build(step=1).step == 1


def test_a_default_step_that_suits_the_claims():
    laws = (
        Severity.from_claims([0, 0, 0, 12, 31]),
        Severity.lognormal(0, 2),
        Severity.from_cdf(stats.expon(scale=9)),
    )
    assert [law.step for law in laws] == [1, 1, 1]


def test_backends_cannot_be_applied_to_a_users_function():
    model = Compound(Poisson(2), Severity({1: 1}))

    def mine(points):
        return stats.poisson(2).pmf(range(points))

    for methods in (mine, ["panjer", mine], mine(5)):
        with pytest.warns(InputWarning, match="float64.*backends float32 apply only to built-in methods"):
            compare(model, 5, methods=methods, backends=["float32", "float64"])
    assert len(compare(model, 5, methods=mine).runs) == 1
    assert len(compare(model, 5, methods=["panjer", mine], backends="float64").runs) == 2


def test_the_librarys_advice_on_a_step_works(monkeypatch):
    monkeypatch.setenv("TRUETAIL_MAX_SECONDS", "0.4")
    with pytest.raises(InputError, match="discretize='unbiased'") as refused:
        Compound(Poisson(10), Severity.lognormal(9, 1.5)).quantile(0.995)
    step = re.search(r"step=(\d+)", str(refused.value))[1]
    model = Compound(Poisson(10), Severity.lognormal(9, 1.5, step=step, discretize="unbiased"))
    assert model.quantile(0.995) == pytest.approx(1_418_700, rel=0.002)
