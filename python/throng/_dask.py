"""Has the runs of a study made on a Dask cluster, which schedules them and makes up for losses."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from . import _native

if TYPE_CHECKING:
    import distributed

Hardware = tuple[str, str | None]
Outcome = tuple[int, bool, str]


# A case's jobs come in a row, so few scenarios need caching. The token is new in each round, so a
# later round reads the scenario's files again.
@lru_cache(maxsize=4)
def _scenario(data: str, token: int) -> _native.Scenario:
    return _native.Scenario.from_json(data)


def _run(data: str, seed: int, token: int, until: float | None, hardware: Hardware) -> str:
    return _native.run_job(_scenario(data, token), seed, until, hardware)


def execute(
    client: distributed.Client,
    until: float | None,
    hardware: Hardware,
    scenarios: list[str],
    jobs: list[tuple[int, int]],
) -> Iterator[Outcome | None]:
    """Yields the position of each job, whether it ended, and its outcome or why it has none.

    While none is ready it yields `None`, so that its caller can be interrupted.
    """
    from distributed import as_completed

    data, seeds = [scenarios[case] for case, _ in jobs], [seed for _, seed in jobs]
    settings = {"token": time.time_ns(), "until": until, "hardware": hardware}
    futures = client.map(_run, data, seeds, pure=False, **settings)
    positions = {future.key: index for index, future in enumerate(futures)}
    # A result that is lost with its worker is made again, which this waits for.
    finished = as_completed(futures, loop=client.loop, with_results=True, raise_errors=False)
    try:
        while not finished.is_empty():
            if not finished.has_ready():
                time.sleep(0.02)
                yield None
                continue
            future, outcome = next(finished)
            if isinstance(outcome, BaseException):
                raise outcome
            # A failed job's outcome is a tuple: the class, the exception and the traceback.
            has_ended = isinstance(outcome, str)
            yield positions[future.key], has_ended, outcome if has_ended else str(outcome[1])
            future.release()
    finally:
        client.cancel(futures)
