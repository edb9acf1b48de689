"""Solves MPS files with lp-dsl and with HiGHS, and compares times, iterations and peak memory.

    pip install highspy highspy-extras
    cargo build --release -p lp-cli
    python3 benches/solving.py FOLDER --method dual

Each solve runs in a process of its own. Times exclude reading. Memory includes it; that of an idle Python with HiGHS
loaded is taken off, and no figure of ours is below that of this script.
"""

import argparse
import gzip
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

PROGRAM = Path(__file__).resolve().parent.parent / "target/release/lp-dsl"
SHIFT_SECONDS = 0.01
MIP_GAP = 1e-4  # the default of both solvers
HIGHS_METHODS: dict[str, dict[str, str | int]] = {
    "auto": {},
    "dual": {"solver": "simplex"},
    "ipm": {"solver": "hipo"},
    "primal": {"solver": "simplex", "simplex_strategy": 4},
}


@dataclass
class Result:
    status: str
    objective: float | None
    seconds: float
    iterations: int
    megabytes: float
    is_integer: bool


def solve_with_highs(path: str, method: str, threads: str, time_limit: str) -> None:
    """Prints what `lp-dsl solve --json` would. An empty path measures the idle process."""
    import highspy

    highs = highspy.Highs()
    highs.silent()
    if path:
        highs.readModel(path)
    for name, value in {"threads": int(threads), "time_limit": float(time_limit), **HIGHS_METHODS[method]}.items():
        highs.setOptionValue(name, value)
    start = time.perf_counter()
    highs.run()
    seconds, info = time.perf_counter() - start, highs.getInfo()
    status = highs.modelStatusToString(highs.getModelStatus()).lower()
    iterations = max(info.simplex_iteration_count, 0) + max(info.ipm_iteration_count, 0)
    answer = {"status": status, "objective": info.objective_function_value, "iterations": iterations}
    print(json.dumps({**answer, "solve_seconds": seconds}))


def write_shuffled(source: str, target: str) -> None:
    import highspy
    import numpy as np

    highs = highspy.Highs()
    highs.silent()
    highs.readModel(source)
    lp, shuffler = highs.getLp(), random.Random(1)
    rows, columns = (np.array(shuffler.sample(range(size), size), dtype=int) for size in (lp.num_row_, lp.num_col_))
    for names, order in [("row_lower_ row_upper_", rows), ("col_lower_ col_upper_ col_cost_", columns)]:
        for name in names.split():
            setattr(lp, name, np.array(getattr(lp, name))[order])
    if kinds := lp.integrality_:
        lp.integrality_ = [kinds[column] for column in columns]
    matrix = lp.a_matrix_
    starts, indices, values = (np.array(each) for each in (matrix.start_, matrix.index_, matrix.value_))
    entries = np.concatenate([np.arange(starts[column], starts[column + 1]) for column in columns])
    matrix.start_ = np.concatenate([[0], np.cumsum(np.diff(starts)[columns])])
    matrix.index_, matrix.value_ = np.argsort(rows)[indices[entries]], values[entries]
    lp.a_matrix_, lp.row_names_, lp.col_names_ = matrix, [], []
    highs.passModel(lp)
    plain = Path(target).with_suffix("")
    highs.writeModel(str(plain))
    Path(target).write_bytes(gzip.compress(plain.read_bytes(), 1))
    plain.unlink()


def run(command: list[str], runs: int) -> Result:
    results = []
    for _ in range(runs):
        with tempfile.TemporaryFile("w+") as output:
            child = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
            peak = os.wait4(child.pid, 0)[2].ru_maxrss / 1024
            output.seek(0)
            # A child's peak starts from that of this process, so the long lists of a large answer are not read.
            head = output.read(100_000).split(',\n  "columns"')[0].rstrip().removesuffix("}")
        # HiGHS may print a banner first.
        answer = json.loads(head[head.index("{") :] + "}")
        status, objective, seconds = answer["status"], answer["objective"], answer["solve_seconds"]
        results.append(Result(status, objective, seconds, answer["iterations"], peak, is_integer="nodes" in answer))
    return min(results, key=lambda result: result.seconds)


def agree(ours: Result, theirs: Result) -> bool:
    if ours.status == theirs.status == "optimal":
        tolerance = MIP_GAP if ours.is_integer else 1e-6
        return math.isclose(ours.objective or 0, theirs.objective or 0, rel_tol=tolerance, abs_tol=1e-6)
    return ours.status == theirs.status


def mean(values: list[float], shift: float) -> float:
    return math.exp(sum(math.log(value + shift) for value in values) / len(values)) - shift


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, help="MPS files, or folders of them")
    parser.add_argument("--method", choices=HIGHS_METHODS, default="auto")
    parser.add_argument("--threads", default="1")
    parser.add_argument("--time-limit", default="120")
    parser.add_argument("--runs", type=int, default=1, help="keep the fastest of this many")
    parser.add_argument("--shuffle-into", type=Path, metavar="FOLDER", help="solve shuffled copies, kept here")
    args = parser.parse_args()
    files = [file for path in args.paths for file in (sorted(path.glob("*.mps*")) if path.is_dir() else [path])]
    itself, settings = [sys.executable, __file__], [args.method, args.threads, args.time_limit]
    flags = ["--json", "--method", args.method, "--threads", args.threads, "--time-limit", args.time_limit]
    idle = run([*itself, "--highs", "", *settings], 1).megabytes
    pairs = []
    print(f"{'':16}{'seconds':>10}{'HiGHS':>10}{'iterations':>12}{'HiGHS':>10}{'MB':>8}{'HiGHS':>8}")
    for file in files:
        name = file.name.split(".")[0]
        if args.shuffle_into:
            args.shuffle_into.mkdir(exist_ok=True)
            source, file = file, args.shuffle_into / f"{name}.mps.gz"
            subprocess.run([*itself, "--shuffle", str(source), str(file)], check=True)
        ours = run([str(PROGRAM), "solve", str(file), *flags], args.runs)
        theirs = run([*itself, "--highs", str(file), *settings], args.runs)
        pairs.append((ours, theirs))
        cells = f"{ours.seconds:10.4f}{theirs.seconds:10.4f}{ours.iterations:12}{theirs.iterations:10}"
        verdict = "" if agree(ours, theirs) else f"  {ours.status} against {theirs.status}"
        print(f"{name:16}{cells}{ours.megabytes:8.0f}{theirs.megabytes - idle:8.0f}{verdict}", flush=True)
    seconds = [mean([result.seconds for result in side], SHIFT_SECONDS) for side in zip(*pairs, strict=True)]
    iterations = [mean([result.iterations for result in side], 10) for side in zip(*pairs, strict=True)]
    ratios = f"{seconds[0] / seconds[1]:.2f} x HiGHS's time, {iterations[0] / iterations[1]:.2f} x its iterations"
    print(f"{sum(agree(*pair) for pair in pairs)} of {len(pairs)} agree; {ratios} (shifted geometric means)")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--highs", *rest]:
            solve_with_highs(*rest)
        case ["--shuffle", *rest]:
            write_shuffled(*rest)
        case _:
            main()
