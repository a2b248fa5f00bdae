"""Proofs of hypergeometric sums beside Maxima's Zeilberger, in one run: python benchmarks/hypergeometric.py

Prints a Markdown table of CPU times. Maxima only finds a recurrence for each sum: it checks no pole, boundary term or
first value, and does not look at the other side. docs/telescoping.md has the method.
"""

import argparse
import multiprocessing
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

from truetail.symbolic import Claim, read_claim
from truetail.symbolic.deadline import Deadline
from truetail.symbolic.language.text import formula
from truetail.symbolic.prover.methods.telescoping import by_telescoping
from truetail.symbolic.prover.proving import prove
from truetail.symbolic.prover.search import Search
from truetail.symbolic.replay.cases import Case

SUMS = Path(__file__).resolve().parents[1] / "tests" / "symbolic" / "hypergeometric"
#: Seconds after which one proof, or one run of Maxima, is given up.
LIMIT = 120
_MAXIMA = """
display2d: false$ load(zeilberger)$ rising(x, k) := (x + k - 1)!/(x - 1)!$
start: elapsed_run_time()$
for i thru {repeats} do found: [{calls}]$
print("took", (elapsed_run_time() - start)/{repeats}, "orders", map(lambda([r], length(r[1][2]) - 1), found))$
"""


def telescoping(claim: Claim) -> None:
    by_telescoping(Case(claim, claim.goals[0]), lambda case: Search(case).within(case))


def whole_proof(claim: Claim) -> None:
    prove(claim, Deadline.after(LIMIT))


def _timed(work, path: Path) -> float:
    claim, start = read_claim(path), time.process_time()
    work(claim)
    return time.process_time() - start


def seconds(work, path: Path, repeats: int) -> float:
    """The least CPU time of some runs, each in a new process, so that none finds a cache filled."""
    with multiprocessing.Pool(1, maxtasksperchild=1) as pool:
        return min(pool.apply(_timed, (work, path)) for _ in range(repeats))


def maxima(claim: Claim, repeats: int) -> tuple[float, str]:
    """The CPU time for a recurrence in n for each sum of a claim, and their orders."""
    sums = dict.fromkeys(node.args[:2] for node in claim.nodes() if node.op == "sum")
    calls = ", ".join(f"Zeilberger({formula(term)}, {index.name}, n)" for term, index in sums)
    script = _MAXIMA.format(calls=calls, repeats=repeats)
    run = subprocess.run(
        ["maxima", "--very-quiet"], input=script, capture_output=True, text=True, timeout=LIMIT
    )
    found = re.search(r"took (\S+) orders \[(.*)\]", run.stdout)
    if found is None:
        sys.exit(f"Maxima found no recurrence for {claim.title}:\n{run.stdout}")
    return float(found[1]), found[2].replace(",", ", ")


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="*", type=Path, help="claim files whose sums depend on n")
    parser.add_argument("--repeats", type=int, default=3, help="runs of each measurement")
    options = parser.parse_args()
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    if not shutil.which("maxima"):
        sys.exit("Maxima is not installed. On Debian: apt-get install maxima maxima-share")
    print("| Claim | Order | Maxima, s | Telescoping, s | Over Maxima | Whole proof, s | Over Maxima |")
    print("|---" * 7 + "|")
    for path in options.files or sorted(SUMS.glob("*.toml")):
        theirs, orders = min(maxima(read_claim(path), 5) for _ in range(options.repeats))
        ours = [seconds(work, path, options.repeats) for work in (telescoping, whole_proof)]
        cells = [f"{own:.2f} | {own / theirs:.1f}" for own in ours]
        print(f"| {path.stem} | {orders} | {theirs:.3f} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
