"""Published p-hub values, solved again: python -m bench.p_hub LINES.jsonl FOLDER

Each line has the `args` of a solve, with paths that start at FOLDER, an `objective`, and how it was `published_as`.
"""

import argparse
import json
from collections import Counter
from pathlib import Path

from bench.process import markdown_header, markdown_row, measure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("lines", type=Path)
    parser.add_argument("folder", type=Path)
    arguments = parser.parse_args()
    tally = Counter[tuple[str, str]]()
    longest = (0.0, "")
    print(markdown_header("case", "published", "ours", "outcome"))
    for line in map(json.loads, arguments.lines.read_text(encoding="utf-8").splitlines()):
        run = measure(line["args"].split(), 300, arguments.folder)
        difference = run.solution["objective"] - line["objective"] if run.optimal else None
        outcome = "unproven" if difference is None else "lower" if difference < 0 else "higher"
        # The tables give two or three decimals, and "optimal" is within a gap of 1e-6.
        if difference is not None and abs(difference) <= 0.006 + 1e-6 * line["objective"]:
            outcome = "equal"
        else:
            print(markdown_row(line["args"], line["objective"], run.solution.get("objective"), outcome), flush=True)
        tally[line["published_as"], outcome] += 1
        longest = max(longest, (run.seconds, line["args"]))
    print(*(f"{count} published as {kind}: {outcome}" for (kind, outcome), count in tally.items()), sep="\n")
    print(f"The longest took {longest[0]:.1f} s: {longest[1]}")
    return int(any(outcome in ("unproven", "higher") for _, outcome in tally))


if __name__ == "__main__":
    raise SystemExit(main())
