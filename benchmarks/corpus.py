"""`check` on the corpus of true claims, with the default time: python benchmarks/corpus.py [FOLDER ...]

Names each claim that is not proved, and prints a Markdown table. Exits with 1 if one is refuted or ill-formed.
"""

import argparse
import sys
import time
from pathlib import Path
from statistics import median

from truetail.symbolic import check

CORPUS = Path(__file__).resolve().parents[1] / "tests" / "symbolic"
FOLDERS = ("literature", "further", "methods", "hypergeometric", "inequalities")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path, default=[CORPUS / name for name in FOLDERS])
    rows, wrong = [], 0
    for folder in parser.parse_args().folders:
        results, seconds = [], []
        for path in sorted(folder.rglob("*.toml")):
            start = time.process_time()
            results.append(result := check(path))
            seconds.append(time.process_time() - start)
            wrong += result.verdict in ("refuted", "ill-formed")
            if result.verdict != "proved":
                print(f"{folder.name}/{path.stem}: {result.verdict}", flush=True)
        if not results:
            parser.error(f"{folder} has no claim file")
        proved = [spent for spent, result in zip(seconds, results, strict=True) if result.verdict == "proved"]
        counts = [len(results), len(proved), sum(result.replayed for result in results)]
        rows.append([folder.name, *counts, f"{median(proved or [0]):.1f}", f"{max(proved, default=0):.1f}"])
    print("| Folder | Claims | Proved | With nothing trusted | Median CPU s of a proof | Longest |")
    print("|---" * 6 + "|")
    for row in rows:
        print("|", *(f"{cell} |" for cell in row))
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
