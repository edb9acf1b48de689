"""Writes integer models of the kinds that planners bring, with random data, as LP files.

python3 benches/integer_models.py FOLDER [SEED]
"""

import itertools
import math
import sys
from collections.abc import Callable, Iterable
from pathlib import Path
from random import Random

Terms = list[tuple[float, str]]


class Model:
    """A problem to minimise, whose columns are not negative."""

    def __init__(self) -> None:
        self.costs: Terms = []
        self.bounds: list[str] = []
        self.integers: list[str] = []
        self.rows: list[str] = []

    def amount(self, cost: float = 0, upper: float = math.inf) -> str:
        name = f"x{len(self.costs)}"
        self.costs.append((cost, name))
        self.bounds.append(f"0 <= {name} <= {upper}")
        return name

    def integer(self, cost: float = 0, upper: float = 1) -> str:
        self.integers.append(self.amount(cost, upper))
        return self.integers[-1]

    def row(self, terms: Terms, sense: str, limit: float) -> None:
        self.rows.append(f"r{len(self.rows)}: {expression(terms)} {sense} {limit}")

    def text(self) -> str:
        sections = [["Minimize", expression(self.costs)], ["Subject To", *self.rows], ["Bounds", *self.bounds]]
        return "\n".join(itertools.chain(*sections, ["Generals", *self.integers, "End\n"]))


def expression(terms: Terms) -> str:
    return "\n ".join(f"{coefficient:+.10g} {name}" for coefficient, name in terms)


def total(names: Iterable[str], coefficient: float = 1) -> Terms:
    return [(coefficient, name) for name in names]


def distances(random: Random, count: int) -> list[list[int]]:
    places = [(random.uniform(0, 100), random.uniform(0, 100)) for _ in range(count)]
    return [[round(math.dist(a, b)) for b in places] for a in places]


def lot_sizing(model: Model, random: Random) -> None:
    """20 items over 24 periods share a capacity, with set-ups by a big M."""
    made = [[model.amount() for _ in range(24)] for _ in range(20)]
    for item in made:
        before: Terms = []
        set_up, holding = random.randint(200, 900), random.randint(1, 4)
        for amount in item:
            stock = model.amount(holding)
            model.row([*before, (1, amount), (-1, stock)], "=", random.randint(20, 100))
            model.row([(1, amount), (-1e6, model.integer(set_up))], "<=", 0)
            before = [(1, stock)]
    for period, amounts in enumerate(zip(*made, strict=True)):
        model.row(total(amounts), "<=", 1500 if period else 2200)


def facility_location(model: Model, random: Random) -> None:
    """50 sites with capacities and 150 customers, with one link for each site."""
    far, demands = distances(random, 200), [random.randint(5, 35) for _ in range(150)]
    sent = [[model.amount(far[site][50 + customer] / 10) for customer in range(150)] for site in range(50)]
    for amounts in sent:
        model.row([*total(amounts), (-random.randint(150, 400), model.integer(random.randint(600, 1200)))], "<=", 0)
    for demand, received in zip(demands, zip(*sent, strict=True), strict=True):
        model.row(total(received), "=", demand)


def p_median(model: Model, random: Random) -> None:
    """10 depots among 150 places."""
    far, depots = distances(random, 150), [model.integer() for _ in range(150)]
    model.row(total(depots), "=", 10)
    for place in far:
        shares = [model.amount(distance + random.randint(0, 40)) for distance in place]
        model.row(total(shares), "=", 1)
        for share, depot in zip(shares, depots, strict=True):
            model.row([(1, share), (-1, depot)], "<=", 0)


def nearest_arcs(random: Random, nodes: int, degree: int) -> dict[tuple[int, int], int]:
    """Arcs both ways to each node's nearest neighbours and around a ring, with their lengths."""
    far = distances(random, nodes)
    pairs = [(a, b) for a in range(nodes) for b in sorted(range(nodes), key=far[a].__getitem__)[: degree + 1] if a != b]
    pairs += [(a, (a + 1) % nodes) for a in range(nodes)]
    return {arc: 1 + far[a][b] for a, b in pairs for arc in [(a, b), (b, a)]}


def balance(model: Model, flows: dict[tuple[int, int], str], demands: list[int]) -> None:
    for node, demand in enumerate(demands):
        model.row([(1 if arc[1] == node else -1, flow) for arc, flow in flows.items() if node in arc], "=", demand)


def fixed_charge_network(model: Model, random: Random) -> None:
    """One source serves a third of 200 nodes, over arcs with fixed charges."""
    arcs, demands = nearest_arcs(random, 200, 3), [random.choice([0, 0, random.randint(1, 20)]) for _ in range(199)]
    flows = {arc: model.amount(length / 50) for arc, length in arcs.items()}
    balance(model, flows, [-sum(demands), *demands])
    for arc, length in arcs.items():
        model.row([(1, flows[arc]), (-sum(demands), model.integer(10 * length))], "<=", 0)


def network_design(model: Model, random: Random) -> None:
    """Each of 12 nodes sends to all others, over links whose capacity comes in modules."""
    arcs = nearest_arcs(random, 12, 3)
    commodities = [{arc: model.amount() for arc in arcs} for _ in range(12)]
    for source, flows in enumerate(commodities):
        demands = [random.randint(0, 12) * (node != source) for node in range(12)]
        demands[source] = -sum(demands)
        balance(model, flows, demands)
    for (a, b), length in arcs.items():
        if a < b:
            carried = total(flows[arc] for flows in commodities for arc in [(a, b), (b, a)])
            model.row([*carried, (-60, model.integer(length, 20))], "<=", 0)


def knapsack(model: Model, random: Random) -> None:
    """60 items and five capacities."""
    weights = [[random.randint(1, 1000) for _ in range(5)] for _ in range(60)]
    items = [model.integer(-sum(weight) // 5 - random.randint(0, 500)) for weight in weights]
    for row in zip(*weights, strict=True):
        model.row(list(zip(row, items, strict=True)), "<=", sum(row) // 4)


def generalised_assignment(model: Model, random: Random) -> None:
    """100 jobs go to 10 agents with capacities."""
    chosen = [[model.integer(random.randint(10, 50)) for _ in range(100)] for _ in range(10)]
    for jobs in chosen:
        model.row([(random.randint(5, 25), job) for job in jobs], "<=", 120)
    for agents in zip(*chosen, strict=True):
        model.row(total(agents), "=", 1)


def set_cover(model: Model, random: Random) -> None:
    """500 rows and 1,000 sets."""
    sets = [model.integer(random.randint(1, 100)) for _ in range(1000)]
    for _ in range(500):
        model.row(total(random.sample(sets, 50)), ">=", 1)


def crew_pairing(model: Model, random: Random) -> None:
    """Set partitioning: 50 flights and 30,000 pairings."""
    flights: list[list[str]] = [[model.integer(3000)] for _ in range(50)]
    for _ in range(30_000):
        start, legs = random.randrange(50), random.randint(3, 8)
        pairing = model.integer(300 * legs + random.randint(0, 1500))
        for step in random.sample(range(20), legs):
            flights[(start + step) % 50].append(pairing)
    for pairings in flights:
        model.row(total(pairings), "=", 1)


def bin_packing(model: Model, random: Random) -> None:
    """40 items and 25 interchangeable bins."""
    sizes = [random.randint(20, 100) for _ in range(40)]
    bins = [[model.integer() for _ in sizes] for _ in range(25)]
    for items in bins:
        model.row([*zip(sizes, items, strict=True), (-150, model.integer(1))], "<=", 0)
    for places in zip(*bins, strict=True):
        model.row(total(places), "=", 1)


def cutting_stock(model: Model, random: Random) -> None:
    """Five widths are cut from 120 interchangeable rolls."""
    widths = random.sample(range(14, 48), 5)
    rolls = [[model.integer(0, 100 // width) for width in widths] for _ in range(120)]
    for pieces in rolls:
        model.row([*zip(widths, pieces, strict=True), (-100, model.integer(1))], "<=", 0)
    for cut in zip(*rolls, strict=True):
        model.row(total(cut), ">=", random.randint(30, 70))


def colouring(model: Model, random: Random) -> None:
    """A graph of 40 vertices, and 10 interchangeable colours."""
    used = [model.integer(1) for _ in range(10)]
    vertices = [[model.integer() for _ in used] for _ in range(40)]
    for colours in vertices:
        model.row(total(colours), "=", 1)
    for first, second in random.sample(list(itertools.combinations(vertices, 2)), 240):
        for a, b, colour in zip(first, second, used, strict=True):
            model.row([(1, a), (1, b), (-1, colour)], "<=", 0)


def job_shop(model: Model, random: Random) -> None:
    """9 jobs on 7 machines, with big-M rows."""
    end = model.amount(1)
    machines: list[list[tuple[str, int]]] = [[] for _ in range(7)]
    for _ in range(9):
        steps = [(model.amount(), random.randint(1, 99)) for _ in machines]
        for (start, length), (later, _) in itertools.pairwise([*steps, (end, 0)]):
            model.row([(1, later), (-1, start)], ">=", length)
        for machine, step in zip(random.sample(machines, 7), steps, strict=True):
            machine.append(step)
    for machine in machines:
        for (a, a_length), (b, b_length) in itertools.combinations(machine, 2):
            b_is_first = model.integer()
            model.row([(1, b), (-1, a), (4000, b_is_first)], ">=", a_length)
            model.row([(1, a), (-1, b), (-4000, b_is_first)], ">=", b_length - 4000)


def tour(model: Model, random: Random) -> None:
    """A tour of 30 places, with the big-M rows of Miller, Tucker and Zemlin."""
    far, ranks = distances(random, 30), [model.amount(0, 29) for _ in range(30)]
    arcs = {(a, b): model.integer(far[a][b]) for a, b in itertools.permutations(range(30), 2)}
    for place, end in itertools.product(range(30), [0, 1]):
        model.row(total(name for arc, name in arcs.items() if arc[end] == place), "=", 1)
    for a, b in itertools.permutations(range(1, 30), 2):
        model.row([(1, ranks[a]), (-1, ranks[b]), (30, arcs[a, b])], "<=", 29)


def roster(model: Model, random: Random) -> None:
    """20 people work three shifts over 28 days, with rest rules and wishes."""
    people = [[[model.integer(random.randint(0, 9)) for _ in range(3)] for _ in range(28)] for _ in range(20)]
    for days in people:
        model.row(total(itertools.chain(*days)), "<=", 18)
        for day, shifts in enumerate(days):
            model.row(total(shifts), "<=", 1)
            model.row(total(itertools.chain(*days[day : day + 5])), "<=", 4)
        for before, today, after in zip(days, days[1:], days[2:], strict=False):
            model.row([(1, before[2]), *total(today[:2])], "<=", 1)
            model.row([*total(before), *total(today, -1), *total(after)], "<=", 1)
            model.row([*total(before), *total(today, -1), *total(after)], ">=", 0)
    for day, shift in itertools.product(range(28), range(3)):
        model.row([*total(days[day][shift] for days in people), (1, model.amount(50))], ">=", 4)


KINDS: list[Callable[[Model, Random], None]] = [
    lot_sizing,
    facility_location,
    p_median,
    fixed_charge_network,
    network_design,
    knapsack,
    generalised_assignment,
    set_cover,
    crew_pairing,
    bin_packing,
    cutting_stock,
    colouring,
    job_shop,
    tour,
    roster,
]


def main() -> None:
    folder, seed = Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 1
    folder.mkdir(parents=True, exist_ok=True)
    for kind in KINDS:
        model = Model()
        kind(model, Random(seed))
        (folder / f"{kind.__name__}.lp").write_text(model.text())


if __name__ == "__main__":
    main()
