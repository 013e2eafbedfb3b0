"""The three ways to plan: on the hall of Banerjee et al. 2009 (their Fig. 4), a city and a maze."""

import json
import tempfile
from pathlib import Path

import plots
from measuring import Target, bench, data

HALL_METERS = 289.6
SIDES = (150, 300, 600, 1200)
MAPS = ("Berlin_0_1024", "maze512-1-0")
NAMES = {"active_tiles": "Active tiles", "full_sweeps": "Full sweeps", "dijkstra": "Dijkstra"}


def longest_query(plan: Path) -> str:
    """A scenario whose one exit is the goal of the longest of a Moving AI map's own queries."""
    queries = [line.split() for line in plan.with_suffix(".map.scen").read_text().splitlines()[1:]]
    query = max(queries, key=lambda it: float(it[8]))
    height, x, y, goal_x, goal_y = map(int, query[3:8])
    return f"""
        model.cell_size = 1
        floors = [{{ walkable = {{ file = {json.dumps(str(plan.resolve()))}, scale = 1 }} }}]
        exits = [{{ area.rect = {[goal_x, height - goal_y - 1, goal_x + 1, height - goal_y]} }}]
        crowds = [{{ positions = {[[x + 0.5, height - y - 0.5]]} }}]"""


def side_by_side(throng: Path) -> list[Target]:
    print("| Plan, in seconds |", " | ".join(NAMES.values()), "| Full over active |")
    print("|---|--:|--:|--:|--:|")

    def time(name: str, scenario: str, *flags: str) -> tuple[str, dict[str, float]]:
        run = bench(throng, scenario, "gpu", "--planners", "--until", "0", "--repeats", "1", *flags)
        seconds: dict[str, float] = run.report["bench"]["planners_s"]
        ratio = seconds["full_sweeps"] / seconds["active_tiles"]
        print(f"| {name} |", " | ".join(f"{seconds[it]:.3f}" for it in NAMES), f"| {ratio:.0f} |")
        return plots.engine(run.report["device"]), seconds

    halls = {}
    for side in SIDES:
        sizes = ["--set", f"model.cell_size={HALL_METERS / side}", "--set", "crowds.0.count=100"]
        device, halls[side] = time(f"Hall of {side}² cells, four goals", "hall-724", *sizes)
    with tempfile.TemporaryDirectory() as folder:
        for plan in filter(None, (data("movingai", f"{name}.map") for name in MAPS)):
            scenario = Path(folder, "query.toml")
            scenario.write_text(longest_query(plan))
            time(f"{plan.stem}, one goal", str(scenario))

    lines = {
        f"{name}, {'CPU engine' if key == 'dijkstra' else device}": [
            (float(side), halls[side][key]) for side in SIDES
        ]
        for key, name in NAMES.items()
    }
    panel = plots.Panel("Cells along a side", "Seconds", lines)
    plots.save(throng, "planning", "Planning four goals in the hall", [panel])
    largest = halls[SIDES[-1]]
    ratio = largest["full_sweeps"] / largest["active_tiles"]
    return [Target(f"Active tiles over full sweeps, {SIDES[-1]}² cells", ratio, 20)]
