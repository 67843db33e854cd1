"""Hold the solvers against each other on many random states: python -m tests.long_run

Each mixture adds a line to a file, so a run that is stopped goes on where it was.
"""

import argparse
import json
import time
from collections import Counter
from pathlib import Path

from tests.cross_checks import Trial

STATES = 80  # of each mixture
FEEDS = 2  # of each mixture, whose bubble and dew points are sought


def record(seed):
    start = time.process_time()
    trial = Trial(seed)
    try:
        faults = trial.run(STATES, FEEDS)
    except Exception as error:  # one that is no MixlibError must be counted, and not end the run
        faults = [*trial.faults, f"escaped: {error!r}"]
    seconds = round(time.process_time() - start, 1)
    return {"seed": seed, "model": trial.name, "s": seconds, "faults": faults, "tally": trial.tally}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--states", type=int, default=20_000)
    parser.add_argument("--file", type=Path, default=Path("build/long_run.jsonl"))
    options = parser.parse_args()
    options.file.parent.mkdir(parents=True, exist_ok=True)
    options.file.touch()
    records = [json.loads(line) for line in options.file.read_text().splitlines()]
    done = {each["seed"] for each in records}
    for seed in range(options.states // STATES):
        if seed not in done:
            records.append(record(seed))
            with options.file.open("a") as file:
                print(json.dumps(records[-1]), file=file)

    tally = sum((Counter(each["tally"]) for each in records), Counter())
    for outcome, count in sorted(tally.items()):
        print(f"{count:7} {outcome}")
    faults = [f"seed {r['seed']}, {r['model']}: {fault}" for r in records for fault in r["faults"]]
    minutes = sum(each["s"] for each in records) / 60
    print(*faults, f"{len(records)} mixtures, {len(faults)} faults, {minutes:.0f} min", sep="\n")
    raise SystemExit(bool(faults))


if __name__ == "__main__":
    main()
