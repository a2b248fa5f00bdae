"""The prover alone on claims that are false by construction: python benchmarks/false_claims.py 10000

Prints each claim that is proved or crashes the prover as a claim file, and at the end a Markdown table. Exits with 1
if there is such a claim. Running totals go to standard error.
"""

import argparse
import sys
from collections import Counter
from contextlib import closing
from functools import partial
from itertools import islice
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "tests"))

from false_claims import FalseClaim, false_claims
from false_families import FAMILIES
from false_families.draft import Witness
from false_families.transforms import TWINS
from prover_alone import CRASHED, OUT_OF_TIME, OUTCOMES, PROVED, Attempt, attempt
from witnesses import objection

from truetail.proofs.watch import OVERRAN
from truetail.proofs.workers import Stopped, as_finished

#: Seconds of CPU in which a worker may load the prover, or finish a long library call.
SLACK = 20


def try_prover(claims: list[FalseClaim], options: argparse.Namespace) -> int:
    calls = [partial(attempt, c.twin if options.twins else c.keys, options.seconds) for c in claims]
    failures = (CRASHED,) if options.twins else (CRASHED, PROVED)
    rows: dict[str, Counter[str]] = {name: Counter() for name in (*(c.family for c in claims), "all")}
    try:
        with closing(as_finished(calls, options.workers, options.seconds + SLACK)) as finished:
            for position, result in finished:
                if isinstance(result, Stopped):
                    result = Attempt(OUT_OF_TIME if result.reason == OVERRAN else CRASHED, result.reason)
                for name in (claims[position].family, "all"):
                    rows[name][result.outcome] += 1
                if result.outcome in failures:
                    print(claims[position].file(", ".join(result), options.twins), flush=True)
                if rows["all"].total() % 100 == 0:
                    print("; ".join(f"{rows['all'][name]} {name}" for name in OUTCOMES), file=sys.stderr)
    finally:
        print("| Family | Claims |", *(f"{name.capitalize()} |" for name in OUTCOMES))
        print("|---" * (len(OUTCOMES) + 2) + "|")
        for name, row in rows.items():
            print(f"| {name} | {row.total()} |", *(f"{row[outcome]} |" for outcome in OUTCOMES))
    return int(any(rows["all"][outcome] for outcome in failures))


def check_witnesses(claims: list[FalseClaim], workers: int) -> int:
    wrong = 0
    with closing(
        as_finished([partial(objection, c.keys, c.witness) for c in claims], workers, 600)
    ) as finished:
        for position, reason in finished:
            if reason:
                wrong += 1
                print(claims[position].file(str(reason)), flush=True)
    print(f"{len(claims) - wrong} of {len(claims)} witnesses make their claims false")
    return int(wrong > 0)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int, help="how many claims")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=2, help="CPU time for each claim")
    parser.add_argument("--workers", type=int, default=1)
    parser.add_argument("--only", nargs="+", choices=FAMILIES, default=list(FAMILIES), metavar="FAMILY")
    instead = parser.add_mutually_exclusive_group()
    instead.add_argument("--twins", action="store_true", help="give the prover the true twins instead")
    instead.add_argument("--witnesses", action="store_true", help="check the witnesses instead")
    parser.add_argument("--transforms", action="store_true", help="take the claims on functions and tables")
    options = parser.parse_args()
    if options.transforms and options.witnesses:
        parser.error("the claims of --transforms have no witnesses")
    if not (options.count >= 1 and options.workers >= 1 and options.seconds > 0):
        parser.error("the count, --workers and --seconds must be above 0")

    listed = (FalseClaim("transforms", why, keys, Witness({}, {}), twin) for keys, twin, why in TWINS)
    claims = list(
        islice(listed if options.transforms else false_claims(options.seed, options.only), options.count)
    )
    return check_witnesses(claims, options.workers) if options.witnesses else try_prover(claims, options)


if __name__ == "__main__":
    sys.exit(main())
