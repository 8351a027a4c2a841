"""Run seeded random cases through every public function, and judge them by Qiskit and Stim.

python -m fuzz.differential --cases 100000 --log fuzz.jsonl
python -m fuzz.differential --only 4711

A case depends only on its number. A run with a log can be stopped, and goes on where it was.
"""

import argparse
import faulthandler
import json
import sys
import time
import traceback
from collections import Counter
from pathlib import Path
from random import Random

import zxroute
from fuzz.cases import KINDS
from fuzz.judges import Wrong

_CHUNK = 250
_SECONDS_TO_HANG = 1800  # for a chunk, with time to compile every kernel


def draw(number):
    random = Random(number)
    (kind,) = random.choices(list(KINDS), list(KINDS.values()))
    return kind, random


def outcome_of(number):
    """Return "right", "undecided", "refused", "wrong" or "crashed", and for the last three the cause."""
    kind, random = draw(number)
    try:
        verdict = kind(random)
    except Wrong as fault:
        return "wrong", str(fault)
    except zxroute.InputError as error:
        return "refused", str(error)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return "crashed", f"{error!r} in {Path(place.filename).name}:{place.lineno}"
    return ("undecided" if verdict is not None and verdict.status == "undecided" else "right"), None


def run_chunk(numbers):
    counts, seconds, faults = Counter(), Counter(), []
    faulthandler.dump_traceback_later(_SECONDS_TO_HANG, exit=True, file=sys.__stderr__)
    for number in numbers:
        start, name = time.process_time(), draw(number)[0].__name__
        outcome, cause = outcome_of(number)
        counts[outcome] += 1
        seconds[name] += time.process_time() - start
        if cause is not None:
            faults.append([number, name, outcome, cause[:200]])
    faulthandler.cancel_dump_traceback_later()
    return {"start": numbers[0], "counts": counts, "seconds": seconds, "faults": faults}


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--start", type=int, default=0, help="the first case's number")
    parser.add_argument("--cases", type=int, default=1000)
    parser.add_argument("--log", type=Path, help="a file with a line for each finished chunk")
    parser.add_argument("--only", type=int, help="run this one case, and show its traceback")
    options = parser.parse_args()
    if options.only is not None:
        kind, random = draw(options.only)
        print(kind.__name__, kind(random))
        return 0
    lines = options.log.read_text().splitlines() if options.log and options.log.exists() else []
    chunks = {chunk["start"]: chunk for chunk in map(json.loads, lines)}
    end = options.start + options.cases
    for start in range(options.start, end, _CHUNK):
        if start not in chunks:
            chunks[start] = run_chunk(range(start, min(start + _CHUNK, end)))
            for fault in chunks[start]["faults"]:
                print(*fault, flush=True)
            if options.log:
                with options.log.open("a") as log:
                    print(json.dumps(chunks[start]), file=log)
    counts, seconds = (
        sum((Counter(each[key]) for each in chunks.values()), Counter()) for key in ("counts", "seconds")
    )
    print(
        f"{counts.total()} cases:", ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())
    )
    print("CPU seconds:", ", ".join(f"{name} {spent:.1f}" for name, spent in seconds.most_common()))
    return int(bool(counts["wrong"] or counts["crashed"]))


if __name__ == "__main__":
    sys.exit(main())
