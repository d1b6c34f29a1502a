"""A peer reads one JSON request from standard input, and prints its answer as the last line."""

import json
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
import numpy.typing as npt

Array = npt.NDArray[np.float64]
Json = dict[str, Any]
T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """The least time of as many runs as fit into two seconds, but at least three within a minute, and the result."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
        if sum(times) > (2.0 if len(times) >= 3 else 60.0):
            return min(times), result


def serve(*tasks: Callable[[Json], Json]) -> None:
    """Runs the task that the first argument names."""
    warnings.simplefilter("ignore")
    task = next(task for task in tasks if task.__name__ == sys.argv[1])
    print("\n" + json.dumps(task(json.load(sys.stdin))))
