"""The differential test, for as long as you like: python -m bench.differential --minutes 30"""

import argparse
import time
import traceback
import warnings
from collections import Counter
from collections.abc import Callable
from itertools import count

from bench.differential.engine_trial import engine_trial
from bench.differential.hub_trial import hub_trial, spoke_trial, terms_trial

TRIALS: dict[str, Callable[[int], str]] = {
    "hubs": hub_trial,
    "expected": lambda seed: hub_trial(seed, expected=True),
    "spokes": spoke_trial,
    "terms": terms_trial,
    "vehicles": lambda seed: terms_trial(seed, with_vehicles=True),
    "engine": engine_trial,
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench.differential", description=__doc__)
    parser.add_argument("--minutes", type=float, default=1, help="0 runs the first seed alone (1)")
    parser.add_argument("--seed", type=int, default=0, help="the first seed (0)")
    parser.add_argument("--only", choices=TRIALS, help="one kind of trial")
    arguments = parser.parse_args()
    warnings.simplefilter("error", RuntimeWarning)
    end = time.monotonic() + 60 * arguments.minutes
    tally = Counter[str]()
    for seed in count(arguments.seed):
        for kind in [arguments.only] if arguments.only else TRIALS:
            try:
                tally[f"{kind}: {TRIALS[kind](seed)}"] += 1
            except Exception:
                tally["FAILED"] += 1
                print(f"--only {kind} --seed {seed} --minutes 0\n{traceback.format_exc(limit=-2)}", flush=True)
        if time.monotonic() >= end:
            break
    print(*(f"{number:8,}  {outcome}" for outcome, number in sorted(tally.items())), sep="\n")
    return int("FAILED" in tally)


if __name__ == "__main__":
    raise SystemExit(main())
