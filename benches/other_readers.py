"""Checks that other solvers find the same optimum in the files that lp-dsl writes, and prints a Markdown table.

Usage: python3 benches/other_readers.py PROGRAM [COUNT]

PROGRAM is a build of lp-dsl. COUNT random problems of each kind are converted to MPS and to LP. Each cell counts the
files that the reader refused, and those in which it found another optimum. Needs highspy, pyscipopt, cbc and glpsol.
"""

import json
import random
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from pathlib import Path

import highspy
import pyscipopt

KINDS = ["plain", "maximised", "constant", "ranges", "free and negative integers", "awkward names", "long names"]
KINDS += ["special ordered sets", "semi-continuous", "indicators"]
PLAIN_NAMES = "x y z ab abc abcd abcde eightlet ninelette twelveletter quite_a_long_name"
AWKWARD_NAMES = (
    "ship[New-York,2] Zürich 東京 1st e1 E5x free inf infinity nan bounds End st s.t. min max a+b a:b x<=y $cost *star "
    "RHS RANGES BOUNDS MARKER 'MARKER' NAME obj 12 1e5 .5 a/b a\\b a^2 q\"uote it's a;b #1 @home a|b ~range1 int bin "
    "sos semi general subject a,b (x) {y} 50% r&d why? _ -x +y"
)


def source(kind: str, draw: random.Random) -> str:
    """A small problem with an optimum, as free MPS."""
    names = draw.sample((AWKWARD_NAMES if kind == "awkward names" else PLAIN_NAMES).split(), 9)
    names = [name.ljust(300, "_") for name in names] if kind == "long names" else names
    # No row may have the name that marks integer columns.
    names.sort(key=lambda name: name != "'MARKER'")
    columns, rows = names[:5], names[5:]
    is_signed = kind == "free and negative integers"
    point = [draw.randint(-9 if is_signed else 0, 9) for _ in columns]
    width = draw.choice([1, 2]) if kind == "special ordered sets" else 0
    if width:
        point[width:4] = [0] * (4 - width)
    matrix = [[draw.choice([1, 2, -1, -3, 0.5, 1.25, 12]) for _ in columns] for _ in rows]
    lines = ["NAME problem", *["OBJSENSE", " MAX"] * (kind == "maximised"), "ROWS", " N objective"]
    has_ranges = kind in ("ranges", "indicators")
    senses = [draw.choice("LGE" if has_ranges else "LG") for _ in rows]
    lines += [f" {sense} {row}" for sense, row in zip(senses, rows)]
    lines += [f" {sense} box{sense}{at}" for at in range(len(columns)) for sense in "LG"]
    lines.append("COLUMNS")
    for at, column in enumerate(columns):
        entries: list[tuple[str, float]] = [("objective", draw.randint(-9, 9)), (f"boxL{at}", 1), (f"boxG{at}", 1)]
        entries += [(row, weights[at]) for row, weights in zip(rows, matrix)]
        records = [f" {column} {row} {value}" for row, value in entries]
        is_integer = is_signed or draw.random() < 0.4
        lines += [" M 'MARKER' 'INTORG'", *records, " M 'MARKER' 'INTEND'"] if is_integer else records
    lines += [f" switch objective {draw.randint(-9, 9)}"] * (kind == "indicators")
    lines += ["RHS", *[" rhs objective 17.5"] * (kind == "constant")]
    lines += [f" rhs {row} {sum(a * x for a, x in zip(weights, point))}" for row, weights in zip(rows, matrix)]
    lines += [f" rhs box{sense}{at} {limit}" for at in range(len(columns)) for sense, limit in [("L", 20), ("G", -20)]]
    if has_ranges:
        ranged = rows if kind == "ranges" else rows[::2]
        lines += ["RANGES", *(f" range {row} {draw.choice([-3, 2, 0.5])}" for row in ranged)]
    lines.append("BOUNDS")
    for column, value in zip(columns, point):
        signed: list[list[tuple[str, object]]] = [
            [("FR", "")],
            [("MI", ""), ("UP", value + 1)],
            [("LO", value - 2), ("UP", value)],
        ]
        unsigned: list[list[tuple[str, object]]] = [
            [("PL", "")],
            [("UP", value + 1)],
            [("FX", value)],
            [("LO", value), ("PL", "")],
        ]
        if kind == "semi-continuous":
            unsigned = [[("LO", max(value - 2, 1)), (word, value + 3)] for word in ("SC", "SI")]
        lines += [
            f" {word} bound {column} {bound}"
            for word, bound in draw.choice(signed * is_signed + unsigned[2 * is_signed :])
        ]
    if width:
        lines += ["SOS", f" S{width} pick", *(f"    {column} {at + 1}" for at, column in enumerate(columns[:4]))]
    if kind == "indicators":
        lines += [" BV bound switch", "INDICATORS", *(f" IF {row} switch {draw.randint(0, 1)}" for row in rows[:3])]
    return "\n".join([*lines, "ENDATA", ""])


def output(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, errors="replace", timeout=60, check=False).stdout


def by_highs(path: Path) -> float | None:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0.0)
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        return None
    highs.run()
    return float(highs.getObjectiveValue())


def by_scip(path: Path) -> float | None:
    model = pyscipopt.Model()
    model.hideOutput()
    try:
        model.readProblem(str(path))
    except OSError:
        return None
    model.optimize()
    return float(model.getPrimalbound())


def by_program(pattern: str, *command: str | Path) -> float | None:
    """The number after `pattern` in the file that a command writes, whose name is added as its last argument."""
    with tempfile.TemporaryDirectory() as folder:
        answer = Path(folder, "answer")
        output(*command, answer)
        found = re.search(pattern + r"\s*(\S+)", answer.read_text(errors="replace") if answer.exists() else "")
    return float(found[1]) if found else None


def by_cbc(path: Path) -> float | None:
    return by_program("objective value", "cbc", path, "preprocess", "off", "solve", "solution")


def by_glpk(path: Path) -> float | None:
    return by_program("Objective:.*=", "glpsol", "--lp" if path.suffix == ".lp" else "--freemps", path, "-o")


READERS: dict[str, Callable[[Path], float | None]] = {
    "HiGHS": by_highs,
    "SCIP": by_scip,
    "CBC": by_cbc,
    "GLPK": by_glpk,
}


def faults(program: str, kind: str, seed: int, folder: Path) -> list[tuple[str, str, str]]:
    """The format, the reader and the fault of each reading that differs."""
    given, found = folder / "given.mps", []
    given.write_text(source(kind, random.Random(seed)))
    truth = json.loads(output(program, "solve", given, "--json", "--mip-gap", "0"))["objective"]
    for suffix in ["mps", "lp"]:
        path = folder / f"written.{suffix}"
        subprocess.run([program, "convert", given, path], capture_output=True, check=True)
        for reader, solve in READERS.items():
            optimum = solve(path)
            if optimum is None or abs(optimum - truth) > 1e-4:
                found.append((suffix, reader, "refused" if optimum is None else "differ"))
    return found


def main() -> None:
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    program, count = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 100
    print("| kind | format | " + " | ".join(READERS) + " |\n|---|---|" + "---|" * len(READERS))
    with tempfile.TemporaryDirectory() as folder:
        for kind in KINDS:
            counts = Counter(fault for seed in range(count) for fault in faults(program, kind, seed, Path(folder)))
            for suffix in ["mps", "lp"]:
                cells = [
                    ", ".join(f"{n} {fault}" for (*cell, fault), n in counts.items() if cell == [suffix, reader])
                    or "same"
                    for reader in READERS
                ]
                print(f"| {kind} | {suffix.upper()} | " + " | ".join(cells) + " |")


if __name__ == "__main__":
    main()
