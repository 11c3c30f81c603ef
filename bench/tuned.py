"""The command line under other tuning figures: python -m bench.tuned screening.patience=4 solve FILE ..."""

import json
import sys

from bnc.cli.main import main
from bnc.models.tuning import tuned

if __name__ == "__main__":
    settings, *command = sys.argv[1:]
    pairs = (setting.split("=") for setting in settings.split(","))
    with tuned({name: json.loads(value) for name, value in pairs}):
        raise SystemExit(main(command))
