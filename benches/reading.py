"""Times the readers of model files beside HiGHS's, and prints a Markdown table.

Usage: python3 benches/reading.py PROGRAM FILE...

PROGRAM is a release build of lp-dsl. Each FILE is first converted to plain MPS and LP. Needs highspy.
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import highspy

REPEATS = 3


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def our_seconds(program: str, path: Path) -> float:
    """The CPU time of a conversion that stops after reading, because its output has no folder to go to."""
    output = path.parent / "absent" / "out.lp"
    start = children_seconds()
    run = subprocess.run([program, "convert", path, output], capture_output=True, text=True, check=False)
    if str(output) not in run.stderr:
        raise SystemExit(run.stderr)
    return children_seconds() - start


def highs_seconds(path: Path) -> float:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    start = time.process_time()
    if highs.readModel(str(path)) == highspy.HighsStatus.kError:
        raise SystemExit(f"HiGHS cannot read {path}")
    return time.process_time() - start


def main() -> None:
    if len(sys.argv) < 3:
        raise SystemExit(__doc__)
    program, *files = sys.argv[1:]
    lines = ["| problem | format | MB | lp-dsl, ms | HiGHS, ms |", "|---|---|---|---|---|"]
    with tempfile.TemporaryDirectory() as folder:
        for file in files:
            for extension in ("mps", "lp"):
                path = Path(folder) / f"problem.{extension}"
                subprocess.run([program, "convert", file, path], check=True)
                ours = 1000 * min(our_seconds(program, path) for _ in range(REPEATS))
                theirs = 1000 * min(highs_seconds(path) for _ in range(REPEATS))
                name, size = Path(file).name.split(".")[0], path.stat().st_size / 1e6
                lines.append(f"| {name} | {extension.upper()} | {size:.0f} | {ours:.0f} | {theirs:.0f} |")
    print("\n".join(lines))


if __name__ == "__main__":
    main()
