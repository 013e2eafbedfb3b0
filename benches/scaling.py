"""How the cost of a tick follows people, density, cells and goals, up to a million people."""

import math
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import plots
from measuring import BACKENDS, GIGABYTE, Measured, Target, bench, in_turns, whole_run

CELL = 0.4


@dataclass(frozen=True)
class Square:
    """A crowd in the middle of an open square, with an equal share for each exit."""

    people: int = 100_000
    density: float = 1.0
    side: int = 1200
    goals: int = 2

    def exit_area(self, goal: int) -> str:
        """Half of a side. The exits are spread evenly around the square."""
        meters = self.side * CELL
        edge, half = divmod(goal * 8 // self.goals, 2)
        along = (meters * (0.05 + 0.5 * half), meters * (0.45 + 0.5 * half))
        across = (0, 2 * CELL) if edge < 2 else (meters - 2 * CELL, meters)
        x, y = (across, along) if edge % 2 else (along, across)
        return f"area.rect = {[x[0], y[0], x[1], y[1]]}"

    def scenario(self) -> str:
        meters, goals = self.side * CELL, range(self.goals)
        margin = max(0.0, meters - math.sqrt(self.people / self.density)) / 2
        exits = ", ".join(f'{{ name = "e{goal}", {self.exit_area(goal)} }}' for goal in goals)
        shares = ", ".join(f"e{goal} = {1 / self.goals}" for goal in goals)
        return f"""
            floors = [{{ walkable.rect = {[0, 0, meters, meters]} }}]
            exits = [{exits}]
            [[crowds]]
            area.rect = {[margin, margin, meters - margin, meters - margin]}
            count = {self.people}
            exit = {{ {shares} }}"""


class Dispersal(Square):
    """Each exit is a lattice of spots, so the square soon empties, and evenly."""

    def exit_area(self, goal: int) -> str:
        pitch, x = 60, 7 * goal + 2
        count = round(self.side * CELL / pitch)
        spots = [[x, x + pitch * row, x + 4, x + 4 + pitch * row] for row in range(count)]
        repeat = f"repeat = {{ count = {count}, step = [{pitch}, 0] }}"
        return "area = [" + ", ".join(f"{{ rect = {it}, {repeat} }}" for it in spots) + "]"


def time(throng: Path, square: Square, backend: str, *flags: str) -> Measured:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "square.toml")
        path.write_text(square.scenario())
        return bench(throng, str(path), backend, *flags)


def costs(throng: Path, squares: list[Square], backend: str, until: str) -> tuple[str, list[float]]:
    """The engine's name, and its nanoseconds per person and tick on each square."""
    runs = [time(throng, it, backend, "--until", until) for it in squares]
    return plots.engine(runs[0].report["device"]), [1e9 / it.rate("updates_per_s") for it in runs]


def one_at_a_time(throng: Path) -> list[Target]:
    series: dict[str, dict[float, Square]] = {
        "People": {it: Square(people=it) for it in (10_000, 30_000, 100_000, 200_000)},
        "Persons per m²": {it: Square(density=it) for it in (0.5, 1, 2, 4)},
        "Cells along a side": {it: Square(side=it) for it in (800, 1200, 2400)},
        "Goals": {it: Square(goals=it) for it in (1, 2, 4, 8)},
    }
    distinct = list(dict.fromkeys(it for squares in series.values() for it in squares.values()))
    engines = dict(costs(throng, distinct, backend, "2") for backend in BACKENDS)
    panels = []
    for name, squares in series.items():
        lines = {
            engine: [(float(value), cost[distinct.index(it)]) for value, it in squares.items()]
            for engine, cost in engines.items()
        }
        panels.append(plots.Panel(name, "Nanoseconds per person and tick", lines))
    plots.save(throng, "scaling", "One quantity at a time", panels)
    return []


def figure_11(throng: Path) -> list[Target]:
    """Banerjee et al. 2009: a growing crowd of one density, in the hall of 724² cells."""
    lines, middle, density = defaultdict(list), 144.8, 2.5
    for people in (1_000, 3_000, 10_000, 30_000, 100_000):
        half = math.sqrt(people / density) / 2
        area = f"{{ rect = {[middle - half, middle - half, middle + half, middle + half]} }}"
        crowd = ["--set", f"crowds.0.area={area}", "--set", f"crowds.0.count={people}"]
        for backend in BACKENDS:
            report = bench(throng, "hall-724", backend, "--until", "10", *crowd).report
            rate = report["bench"]["ticks"] / report["bench"]["simulate_s"]["median"]
            lines[plots.engine(report["device"])].append((float(people), rate))
    panel = plots.Panel("People", "Ticks per second", lines)
    plots.save(throng, "tick-rate", "The hall of 724² cells, without drawing", [panel])
    return []


def person_second(run: Measured) -> float:
    """Its cost in nanoseconds. In a run that is no benchmark, nearly all have to stay inside."""
    if "bench" in run.report:
        return 1e9 / run.rate("person_seconds_per_s")
    report = run.report
    return float(1e9 * report["timing"]["simulate_s"] / report["people"] / report["simulated_s"])


def million(throng: Path) -> list[Target]:
    """The built-in scenario, beside a tenth of its crowd with the same density and goals."""
    large = Dispersal(people=1_000_000, density=1e6 / (2400 * CELL) ** 2, side=2400, goals=8)
    small = Square(people=100_000, density=large.density, side=760, goals=8)

    def run(case: tuple[str, bool]) -> Measured:
        backend, is_large = case
        # A benchmark would plan the large map three times, and that takes most of the time.
        if is_large:
            return whole_run(throng, "million", backend, "--until", "10")
        return time(throng, small, backend, "--until", "10", "--repeats", "1")

    print("| Engine | ns per person-second, 100,000 | 1,000,000 | Peak memory, MB |", end=" ")
    print("Planning, s | ms per tick, all inside | 1 % left |\n|---|--:|--:|--:|--:|--:|--:|")
    targets, hashes = [], set()
    for backend in BACKENDS:
        runs = in_turns(run, [(backend, False), (backend, True)], by=person_second)
        (few, many), report, peak = map(person_second, runs), runs[1].report, runs[1].peak_bytes
        hashes.add(report["state_hash"])
        emptying = time(throng, large, backend, "--repeats", "1").report
        full, tail = (emptying["bench"]["tick_ms_by_percent_left"][it] for it in ("100", "1"))
        figures = f"{few:.0f} | {many:.0f} | {peak / 1e6:,.0f} | {report['timing']['plan_s']:.1f}"
        print(f"| {report['device']} | {figures} | {full:.1f} | {tail:.2f} |")
        targets += [
            Target(f"A million, {backend}: {what}", value, bound, at_least=False)
            for what, value, bound in [
                ("peak memory, GB", peak / GIGABYTE, 1),
                ("cost per person over that at 100,000", many / few, 1.3),
                ("a tick with 1 % left over a full one", tail / full, 0.1),
            ]
        ]
    return [*targets, Target("A million: different state hashes", len(hashes), 1, at_least=False)]
