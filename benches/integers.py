"""Solves integer problems with lp-dsl, HiGHS and SCIP on one thread, and sets what their logs say side by side.

    pip install highspy highspy-extras pyscipopt
    cargo build --release -p lp-core --example search-log
    python3 benches/integers.py FOLDER --time-limit 30

Rows and columns are those after the first presolve. The gaps of the first relaxation and of the root, after its cuts
and restarts, are to the optimum: that of a reference.csv beside the file, or else the best solution of any solver.
`good` is the time to a solution within 1% of it, and `off` is how far the last solution is from it.
"""

import argparse
import csv
import json
import math
import re
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from solving import MIP_GAP, mean

PROGRAM = Path(__file__).resolve().parent.parent / "target/release/examples/search-log"
OURS = "lp-dsl"
GOOD_GAP = 0.01
SHIFT_SECONDS = 1.0
HEADER = " " * 32 + "    rows columns  relaxed     root   good      off    nodes a second  seconds"


@dataclass
class Course:
    """What a log tells of one solve."""

    status: str
    objective: float
    bound: float
    nodes: int
    seconds: float
    rows: int = 0
    columns: int = 0
    root_bounds: list[float] = field(default_factory=list)
    solutions: list[tuple[float, float]] = field(default_factory=list)  # each with its time first

    @property
    def is_solved(self) -> bool:
        return self.status in ("optimal", "infeasible")


def number(text: str | None) -> float:
    """NaN for whatever a log prints in place of a finite number."""
    try:
        value = float((text or "").strip(" *s"))
    except ValueError:
        return math.nan
    return value if abs(value) < 1e20 else math.nan


def print_result(status: str, objective: float, bound: float, nodes: int, start: float) -> None:
    """Ends a peer's log as ours ends."""
    result = {"status": status, "objective": objective, "bound": bound, "nodes": nodes}
    print("\n" + json.dumps({**result, "solve_seconds": time.perf_counter() - start}))


def solve_with_highs(path: str, limit: str) -> None:
    import highspy

    highs = highspy.Highs()
    highs.readModel(path)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", float(limit))
    start = time.perf_counter()
    highs.run()
    info, status = highs.getInfo(), highs.modelStatusToString(highs.getModelStatus()).lower()
    print_result(status, info.objective_function_value, info.mip_dual_bound, info.mip_node_count, start)


def solve_with_scip(path: str, limit: str) -> None:
    import pyscipopt

    model = pyscipopt.Model()
    model.redirectOutput()
    model.readProblem(path)
    model.setParams({"limits/time": float(limit), "limits/gap": MIP_GAP})
    start = time.perf_counter()
    model.optimize()
    status = model.getStatus().replace("gaplimit", "optimal")
    print_result(status, model.getPrimalbound(), model.getDualbound(), model.getNTotalNodes(), start)


def read_ours(log: str, course: Course) -> None:
    before_relaxation, is_root = log.partition(" relaxation: ")[0], True
    for rows, columns in re.findall(r"presolved: (\d+) rows, (\d+) columns", before_relaxation):
        course.rows, course.columns = int(rows), int(columns)
    for seconds, step, value in re.findall(r"^ *([\d.]+) (\w+): (?:bound )?([^,\s]+)", log, re.MULTILINE):
        is_root &= step != "tree"
        if step == "solution":
            course.solutions.append((number(seconds), number(value)))
        elif is_root and step in ("relaxation", "round", "cuts"):
            course.root_bounds.append(number(value))


def read_highs(log: str, course: Course) -> None:
    if size := re.search(r"Solving MIP model with:\s+(\d+) rows?\s+(\d+) col", log):
        course.rows, course.columns = int(size[1]), int(size[2])
    line = r"^ \w? +(\S+) +\S+ +\S+ +[\d.]+% +(\S+) +(\S+) .* (\S+) +([\d.]+)s$"
    for nodes, bound, objective, iterations, seconds in re.findall(line, log, re.MULTILINE):
        course.solutions.append((number(seconds), number(objective)))
        if nodes == "0" and iterations != "0":
            course.root_bounds.append(number(bound))


def read_scip(log: str, course: Course) -> None:
    if size := re.search(r"presolved problem has (\d+) variables .* and (\d+) constraints", log):
        course.rows, course.columns = int(size[2]), int(size[1])
    names: list[str] = []
    is_root = True
    for cells in ([cell.strip() for cell in line.split("|")] for line in log.splitlines() if "|" in line):
        if cells[0] == "time":
            names = cells
        elif len(cells) == len(names):
            line = dict(zip(names, cells, strict=True))
            # A letter before the time names the heuristic that found a solution.
            course.solutions.append((number(re.sub(r"^\D", "", line["time"])), number(line["primalbound"])))
            is_root &= line["node"] == "1"
            if is_root and line["time"][0].isdigit():
                course.root_bounds.append(number(line["dualbound"]))


READERS: dict[str, Callable[[str, Course], None]] = {OURS: read_ours, "highs": read_highs, "scip": read_scip}


def follow(solver: str, path: Path, args: argparse.Namespace) -> Course:
    ours = [str(PROGRAM), str(path), str(args.time_limit), str(args.seed)]
    command = ours if solver == OURS else [sys.executable, __file__, f"--{solver}", str(path), str(args.time_limit)]
    log = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    end = json.loads(re.findall(r'^\{"status.*', log, re.MULTILINE)[-1])
    objective, bound = number(str(end["objective"])), number(str(end["bound"]))
    course = Course(end["status"], objective, bound, end["nodes"], end["solve_seconds"])
    READERS[solver](log, course)
    course.solutions.append((course.seconds, objective))
    course.root_bounds += [bound] * (course.nodes <= 1)
    return course


def optimum_of(path: Path, courses: list[Course]) -> float:
    table, name = path.parent / "reference.csv", path.name.removesuffix(".gz").rsplit(".", 1)[0]
    for row in csv.DictReader(table.read_text().splitlines() if table.exists() else []):
        if row["name"] == name and row["status"].lower() == "optimal":
            return number(row["objective"])
    # Whatever the sense, the best solution is the one that is nearest to a bound.
    bound = next((course.bound for course in courses if not math.isnan(course.bound)), 0.0)
    found = [course.objective for course in courses if not math.isnan(course.objective)]
    return min(found, key=lambda objective: abs(objective - bound), default=math.nan)


def gap(value: float, optimum: float) -> float:
    """One if there is no value."""
    share = abs(value - optimum) / max(abs(value), abs(optimum), 1e-9)
    return 1.0 if math.isnan(share) else min(share, 1.0)


def distance(course: Course, optimum: float) -> float:
    return 0.0 if course.status == "infeasible" and math.isnan(optimum) else gap(course.objective, optimum)


def is_wrong(course: Course, optimum: float) -> bool:
    ends = sorted([course.objective, course.bound])
    is_outside = not ends[0] <= optimum <= ends[1] and not math.isnan(sum(ends))
    if course.is_solved:
        return distance(course, optimum) > 1.1 * MIP_GAP and not abs(course.objective - optimum) < 1e-6
    return is_outside and min(gap(end, optimum) for end in ends) > 1.1 * MIP_GAP


def describe(course: Course, optimum: float) -> str:
    first, last = (course.root_bounds[at] if course.root_bounds else math.nan for at in (0, -1))
    good = next((f"{at:.1f}" for at, objective in course.solutions if gap(objective, optimum) <= GOOD_GAP), "-")
    verdict = "  WRONG" if is_wrong(course, optimum) else "" if course.is_solved else "  stopped"
    return (
        f"{course.rows:8}{course.columns:8}{gap(first, optimum):9.2%}{gap(last, optimum):9.2%}{good:>7}"
        f"{distance(course, optimum):9.2%}{course.nodes:9}{course.nodes / max(course.seconds, 1e-3):9.0f}"
        f"{course.seconds:9.2f}{verdict}"
    )


def summarise(solver: str, results: list[tuple[Course, float]], limit: float) -> str:
    is_right = [course.is_solved and not is_wrong(course, optimum) for course, optimum in results]
    times = [course.seconds if right else 2 * limit for (course, _), right in zip(results, is_right, strict=True)]
    off = sum(distance(*result) for result in results) / len(results)
    return (
        f"{solver}: {sum(is_right)} of {len(results)} solved, {sum(is_wrong(*result) for result in results)} wrong, "
        f"{off:.1%} off, {mean(times, SHIFT_SECONDS):.2f} s"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("paths", nargs="+", type=Path, help="MPS or LP files, or folders of them")
    parser.add_argument("--time-limit", type=float, default=60.0)
    parser.add_argument("--peers", nargs="*", choices=["highs", "scip"], default=["highs", "scip"])
    parser.add_argument("--seed", type=int, default=0, help="if not zero, lp-dsl solves shuffled copies")
    parser.add_argument("--jobs", type=int, default=1, help="files at once")
    args = parser.parse_args()
    files = [file for path in args.paths for file in (sorted(path.iterdir()) if path.is_dir() else [path])]
    files, solvers = [file for file in files if {".mps", ".lp"} & set(file.suffixes)], [OURS, *args.peers]
    if not files:
        parser.error("there are no MPS or LP files")
    results: dict[str, list[tuple[Course, float]]] = {solver: [] for solver in solvers}
    print(HEADER)
    with ThreadPoolExecutor(args.jobs) as pool:
        solves = pool.map(lambda file: [follow(solver, file, args) for solver in solvers], files)
        for file, courses in zip(files, solves, strict=True):
            name, optimum = file.name.split(".")[0][-24:], optimum_of(file, courses)
            for solver, course in zip(solvers, courses, strict=True):
                results[solver].append((course, optimum))
                print(f"{name if solver == OURS else '':25}{solver:7}{describe(course, optimum)}", flush=True)
    print(*(summarise(solver, results[solver], args.time_limit) for solver in solvers), sep="\n")
    print("Times are geometric means, shifted by a second. A problem that is not solved counts as twice the limit.")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--highs", *rest]:
            solve_with_highs(*rest)
        case ["--scip", *rest]:
            solve_with_scip(*rest)
        case _:
            main()
