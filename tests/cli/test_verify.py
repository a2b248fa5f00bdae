from command_line import document, refusal, truetail


def test_one_statement_shows_its_translation_and_reduction():
    code, out, _ = truetail("verify dws.thm1")
    assert code == 0
    for part in (
        "cum(f, t)(s) = ",
        "Multiply the claim by s*z^s",
        "(1 - z)^t",
        "the divisors of assumption 3",
        "That holds by (1)",
    ):
        assert part in out


def test_verdicts_as_json():
    entries = {e["id"]: e for e in document("verify dws.thm1 dws.thm3 h94.thm2 hu.lem2.1")["entries"]}
    verdicts = {name: (entry["printed"], entry["corrected"]) for name, entry in entries.items()}
    assert verdicts == {
        "dws.thm1": ("proved", None),
        "dws.thm3": ("proved", None),
        "h94.thm2": ("refuted", "proved"),
        "hu.lem2.1": ("refuted", "proved"),
    }
    assert [entry["fault"] for entry in entries.values()] == [None, None, "missing condition", "misprint"]
    assert "b(k) - c(k) is zero" in entries["h94.thm2"]["counterexample"]["reason"]
    assert entries["hu.lem2.1"]["counterexample"]["left"] != entries["hu.lem2.1"]["counterexample"]["right"]


def test_an_unknown_name_is_refused_with_a_suggestion():
    assert "dws.thm1" in refusal("verify dws.theorem1")
