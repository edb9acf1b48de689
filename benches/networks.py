"""Solves generated networks with lp-dsl and with LEMON, and one with side rows with lp-dsl and with HiGHS.

    apt-get install liblemon-utils
    pip install highspy
    cargo build --release -p lp-cli
    python3 benches/networks.py [SEED]

Times exclude reading, and are the best of three. Ours includes recognising the network and checking the answer.
"""

import math
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import solving

RUNS = 3


@dataclass
class Flow:
    supplies: list[int]
    arcs: list[tuple[int, int, int, int]]  # tail, head, capacity, cost

    def dimacs(self) -> str:
        nodes = (f"n {node + 1} {supply}\n" for node, supply in enumerate(self.supplies))
        arcs = (f"a {tail + 1} {head + 1} 0 {capacity} {cost}\n" for tail, head, capacity, cost in self.arcs)
        return f"p min {len(self.supplies)} {len(self.arcs)}\n{''.join(nodes)}{''.join(arcs)}"

    def mps(self, side_rows: list[tuple[set[int], int]]) -> str:
        """A side row holds the flow on some arcs to at most a limit."""
        lines = ["NAME flow", "ROWS", " N cost"] + [f" E node{node}" for node in range(len(self.supplies))]
        lines += [f" L side{row}" for row in range(len(side_rows))] + ["COLUMNS"]
        for arc, (tail, head, _, cost) in enumerate(self.arcs):
            lines += [f" x{arc} node{tail} 1 node{head} -1", f" x{arc} cost {cost}"]
            lines += [f" x{arc} side{row} 1" for row, (arcs, _) in enumerate(side_rows) if arc in arcs]
        lines += ["RHS"] + [f" limit node{node} {supply}" for node, supply in enumerate(self.supplies)]
        lines += [f" limit side{row} {limit}" for row, (_, limit) in enumerate(side_rows)] + ["BOUNDS"]
        lines += [f" UP capacity x{arc} {capacity}" for arc, (_, _, capacity, _) in enumerate(self.arcs)]
        return "\n".join(lines) + "\nENDATA\n"


def bipartite(rng: random.Random, size: int, most: int, cost: Callable[[int, int], float]) -> Flow:
    made = [rng.randint(1, most) for _ in range(size)]
    wanted = sorted(made, key=lambda _: rng.random())
    arcs = [(i, size + j, most, round(cost(i, size + j))) for i in range(size) for j in range(size)]
    return Flow(made + [-amount for amount in wanted], arcs)


def by_distance(rng: random.Random, size: int, most: int) -> Flow:
    points = [complex(rng.random(), rng.random()) for _ in range(2 * size)]
    return bipartite(rng, size, most, lambda i, j: 1000 * abs(points[i] - points[j]))


def by_product(rng: random.Random, size: int) -> Flow:
    """The cheapest arcs of all nodes lead to the same few."""
    weights = [rng.randint(1, 1000) for _ in range(2 * size)]
    return bipartite(rng, size, 100, lambda i, j: weights[i] * weights[j])


def scattered(rng: random.Random, nodes: int, amount: int) -> list[int]:
    ends = math.isqrt(nodes)
    return sorted([amount, -amount] * ends + [0] * (nodes - 2 * ends), key=lambda _: rng.random())


def sparse(rng: random.Random, nodes: int) -> Flow:
    """Seven random arcs from each node, and a dear ring that makes it feasible."""
    arcs = []
    for tail in range(nodes):
        arcs.append((tail, (tail + 1) % nodes, 1000 * nodes, 10_000))
        steps = rng.sample(range(2, nodes), 7)
        arcs += [(tail, (tail + step) % nodes, rng.randint(1, 1000), rng.randint(1, 10_000)) for step in steps]
    return Flow(scattered(rng, nodes, 1000), arcs)


def grid(rng: random.Random, side: int) -> Flow:
    nodes = side * side
    streets = [(at, at + 1) for at in range(nodes) if (at + 1) % side] + [(at, at + side) for at in range(nodes - side)]
    ways = sorted(streets + [(head, tail) for tail, head in streets])
    return Flow(scattered(rng, nodes, 100), [(*way, rng.randint(200, 1000), rng.randint(1, 1000)) for way in ways])


def lot_sizing(rng: random.Random, periods: int) -> Flow:
    demands = [rng.randint(0, 50) for _ in range(periods)]
    making = [(periods, t, 55, rng.randint(20, 120)) for t in range(periods)]
    holding = [(t, t + 1, 1000, 1) for t in range(periods - 1)]
    return Flow([-demand for demand in demands] + [sum(demands)], making + holding)


def ours(path: Path, method: str = "auto") -> solving.Result:
    return solving.run([str(solving.PROGRAM), "solve", str(path), "--json", "--method", method, "--threads", "1"], RUNS)


def lemon(path: Path) -> tuple[float, float]:
    """Its time and its optimum."""
    report = subprocess.run(["dimacs-solver", "-long", path], capture_output=True, text=True, check=True).stderr
    seconds = sum(float(time) for time in re.findall(r"NetworkSimplex.* real: (\S+)s", report))
    return seconds, float(report.split("Min flow cost:")[1].split()[0])


def show(name: str, found: solving.Result, seconds: float, optimum: float | None) -> None:
    is_right = None not in (found.objective, optimum) and math.isclose(found.objective or 0, optimum or 0, rel_tol=1e-7)
    verdict = "" if is_right else f"  {found.objective} against {optimum}"
    print(f"{name:40}{found.seconds:9.3f}{seconds:9.3f}{found.seconds / seconds:7.2f}{verdict}", flush=True)


def main() -> None:
    rng = random.Random(int(sys.argv[1]) if sys.argv[1:] else 1)
    transportation = by_distance(rng, 1000, 100)
    flows = {
        "transportation, 1000 x 1000": transportation,
        "the same, with products as costs": by_product(rng, 1000),
        "assignment, 500 x 500": by_distance(rng, 500, 1),
        "random, 30,000 nodes of 8 arcs": sparse(rng, 30_000),
        "grid, 200 x 200": grid(rng, 200),
        "lot-sizing, 50,000 periods": lot_sizing(rng, 50_000),
    }
    with tempfile.TemporaryDirectory() as folder:
        mps, dimacs = Path(folder, "flow.mps"), Path(folder, "flow.min")
        print(f"{'':40}{'seconds':>9}{'LEMON':>9}{'ratio':>7}")
        for name, flow in flows.items():
            mps.write_text(flow.mps([]))
            dimacs.write_text(flow.dimacs())
            show(name, ours(mps), *min(lemon(dimacs) for _ in range(RUNS)))
        print(f"{'':40}{'seconds':>9}{'HiGHS':>9}{'ratio':>7}")
        arcs, total = len(transportation.arcs), sum(max(supply, 0) for supply in transportation.supplies)
        # Left alone, a tenth of the arcs would carry about twice this.
        side_rows = [(set(rng.sample(range(arcs), arcs // 10)), total // 20) for _ in range(3)]
        for name, rows, method in [("transportation, dual", [], "dual"), ("with three side rows", side_rows, "auto")]:
            mps.write_text(transportation.mps(rows))
            highs = solving.run([sys.executable, solving.__file__, "--highs", str(mps), method, "1", "600"], 1)
            show(name, ours(mps, method), highs.seconds, highs.objective)


if __name__ == "__main__":
    main()
