"""The task of scenarios/open-square.toml, for JuPedSim or RVO2. Prints one JSON object.

Only the simulators' own step calls are timed, after a warm-up step, so neither pays for Python.
"""

import json
import random
import statistics
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version

import jupedsim
import pyrvo

PEOPLE = 100_000
WIDTH, HEIGHT = 340.0, 316.0
REPEATS = 3


@dataclass(frozen=True)
class Walker:
    x: float
    y: float
    speed: float


@dataclass(frozen=True)
class Rival:
    name: str
    step: Callable[[], object]
    step_s: float
    steps_per_repeat: int
    mean_x: Callable[[], float]


def walkers() -> list[Walker]:
    """One per m², on a jittered lattice so that no two bodies overlap."""
    dice = random.Random(1)

    def walker(index: int) -> Walker:
        column, row = divmod(index, int(HEIGHT))
        x, y = (cell + 0.5 + dice.uniform(-0.25, 0.25) for cell in (column, row))
        return Walker(x, y, min(max(dice.gauss(1.34, 0.26), 0.5), 2.2))

    return [walker(index) for index in range(PEOPLE)]


def rectangle(x0: float, x1: float) -> list[tuple[float, float]]:
    return [(x0, 0.0), (x1, 0.0), (x1, HEIGHT), (x0, HEIGHT)]


def with_jupedsim() -> Rival:
    """Its default model and its default step."""
    simulation = jupedsim.Simulation(
        model=jupedsim.CollisionFreeSpeedModel(), geometry=rectangle(0.0, WIDTH)
    )
    stage = simulation.add_exit_stage(rectangle(WIDTH - 0.8, WIDTH))
    journey = simulation.add_journey(jupedsim.JourneyDescription([stage]))
    for walker in walkers():
        simulation.add_agent(
            jupedsim.CollisionFreeSpeedModelAgentParameters(
                position=(walker.x, walker.y),
                desired_speed=walker.speed,
                journey_id=journey,
                stage_id=stage,
            )
        )
    return Rival(
        f"JuPedSim {version('jupedsim')}",
        simulation.iterate,
        simulation.delta_time(),
        10,
        lambda: statistics.fmean(agent.position[0] for agent in simulation.agents()),
    )


def with_rvo2() -> Rival:
    """Steps of 0.1 s, with up to 10 neighbors within 3 m and a horizon of 2 s."""
    step_s = 0.1
    simulation = pyrvo.RVOSimulator(step_s, 3.0, 10, 2.0, 2.0, 0.2, 2.2)
    for walker in walkers():
        simulation.set_agent_pref_velocity(
            simulation.add_agent((walker.x, walker.y)), (walker.speed, 0.0)
        )
    return Rival(
        f"RVO2 (pyrvo {version('pyrvo')})",
        simulation.do_step,
        step_s,
        10,
        lambda: statistics.fmean(simulation.get_agent_position(index).x for index in range(PEOPLE)),
    )


def person_seconds_per_second(rival: Rival) -> float:
    start = time.perf_counter()
    for _ in range(rival.steps_per_repeat):
        rival.step()
    return PEOPLE * rival.steps_per_repeat * rival.step_s / (time.perf_counter() - start)


def main() -> None:
    rival = {"jupedsim": with_jupedsim, "rvo2": with_rvo2}[sys.argv[1]]()
    rival.step()
    before = rival.mean_x()
    rate = statistics.median(person_seconds_per_second(rival) for _ in range(REPEATS))
    speed = (rival.mean_x() - before) / (REPEATS * rival.steps_per_repeat * rival.step_s)
    if speed < 0.2:
        sys.exit(f"{rival.name}: the crowd is not walking east ({speed:.2f} m/s)")
    rates = {"person_seconds_per_s": rate, "updates_per_s": rate / rival.step_s}
    print(json.dumps({"device": rival.name, **rates, "speed_east": speed}))


if __name__ == "__main__":
    main()
