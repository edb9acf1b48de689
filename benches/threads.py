"""Solves model files on one thread and on several, and checks that two runs on several give the same answer.

    cargo build --release -p lp-core --example search-log
    python3 benches/threads.py FOLDER --threads 2 --least-seconds 3

Times exclude reading. With `--workers 8`, each integer problem is also searched by a team of that size, whatever the
cores, and its counted work is split into shares of what all its workers could have done:

    serial   lost while there is no team: presolve, probing and the first relaxation, at each restart too
    idle     lost for want of a node
    root     spent by the helpers on heuristics while the leader is at the root
"""

import argparse
import json
import math
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

PROGRAM = Path(__file__).resolve().parent.parent / "target/release/examples/search-log"
SHIFT_SECONDS = 0.01
TEAM = re.compile(r"team: \d+ workers, work from (\d+) to (\d+), root until (\d+), idle (\d+)")


@dataclass
class Run:
    answer: dict[str, object]
    seconds: float
    log: str

    def is_finished(self) -> bool:
        return self.answer["status"] in ("optimal", "infeasible")


def solve(file: Path, threads: int, time_limit: float, seed: int) -> Run:
    command = [str(PROGRAM), str(file), str(time_limit), str(seed), str(threads)]
    log = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    answer = json.loads(log.splitlines()[-1])
    return Run(answer, answer.pop("solve_seconds"), log)


def shares(log: str, workers: int) -> tuple[float, float, float]:
    """The serial, the idle and the root's share."""
    teams = [[int(number) for number in team] for team in TEAM.findall(log)]
    whole = max([1, *(team[1] for team in teams), *(int(it) * 10**6 for it in re.findall(r"work (\d+)M: root", log))])
    together = sum(end - start for start, end, _, _ in teams)
    at_root = sum(opened - start for start, _, opened, _ in teams)
    helpers = (workers - 1) / workers
    return helpers * (1 - together / whole), sum(team[3] for team in teams) / workers / whole, helpers * at_root / whole


def mean(times: list[float]) -> float:
    return math.exp(fmean(math.log(time + SHIFT_SECONDS) for time in times)) - SHIFT_SECONDS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, help="model files, or folders of them")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--least-seconds", type=float, default=0, help="leave out what one thread solves sooner")
    parser.add_argument("--seed", type=int, default=0, help="shuffle the rows and the columns")
    parser.add_argument("--workers", type=int, help="also report the shares of work with so many")
    args = parser.parse_args()
    files = [file for path in args.paths for file in (sorted(path.glob("*.mps*")) if path.is_dir() else [path])]
    alone, together, all_shares, differing = [], [], [], 0
    for file in files:
        one = solve(file, 1, args.time_limit, args.seed)
        if not one.is_finished() or one.seconds < args.least_seconds:
            continue
        first, second = (solve(file, args.threads, 2 * args.time_limit, args.seed) for _ in range(2))
        alone.append(one.seconds)
        together.append(first.seconds)
        differing += first.answer != second.answer
        line = f"{file.name.split('.')[0]:24}{one.seconds:9.3f}{first.seconds:9.3f}{first.seconds / one.seconds:6.2f}"
        if args.workers:
            all_shares.append(shares(solve(file, args.workers, 2 * args.time_limit, args.seed).log, args.workers))
            line += "  serial {:.0%}, idle {:.0%}, root {:.0%}".format(*all_shares[-1])
        print(line + ("" if first.answer == second.answer else "  the two runs differ"), flush=True)
    if not alone:
        parser.exit(1, "no problem was solved within those times\n")
    print(f"{len(alone)} problems, {differing} with runs that differ; {mean(together) / mean(alone):.2f} x the time")
    if all_shares:
        print("on average: serial {:.0%}, idle {:.0%}, root {:.0%}".format(*map(fmean, zip(*all_shares, strict=True))))


if __name__ == "__main__":
    main()
