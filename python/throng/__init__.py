"""A GPU crowd and evacuation simulator. Units are meters, seconds and persons.

>>> import throng
>>> result = throng.run(throng.Scenario.builtin("room"), seed=5)
>>> result.summary["evacuated"]
100
"""

import os
import sys

from ._errors import Error, InputError, MachineError
from ._native import VERSION as __version__
from ._runs import Batch, Result, run, run_batch
from ._scenario import Scenario
from ._simulation import Map, Simulation
from ._studies import BestExit, Search, Sweep, best_exit, merge, search, sweep

__all__ = [
    "Batch",
    "BestExit",
    "Error",
    "InputError",
    "MachineError",
    "Map",
    "Result",
    "Scenario",
    "Search",
    "Simulation",
    "Sweep",
    "__version__",
    "best_exit",
    "merge",
    "run",
    "run_batch",
    "search",
    "sweep",
]

# Where there is no desktop, a layer of Mesa prints errors about finding none.
if sys.platform == "linux" and "XDG_RUNTIME_DIR" not in os.environ:
    os.environ.setdefault("NODEVICE_SELECT", "1")
