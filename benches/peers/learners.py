"""Times adaptive's ask/tell loop. Usage: learners.py INPUTS POINTS. Prints one JSON object."""

import json
import math
import sys
import time
from collections.abc import Sequence
from importlib.metadata import version

import adaptive


def peak(x: float) -> float:
    return x + 1e-4 / (1e-4 + (x - 0.123) * (x - 0.123))


def ring(point: Sequence[float]) -> float:
    excess = sum(x * x for x in point) - 0.5625
    return point[0] + math.exp(-excess * excess / 0.0016)


def main() -> None:
    inputs, count = map(int, sys.argv[1:])
    peer = f"adaptive {version('adaptive')}"
    if inputs == 1:
        learner = adaptive.Learner1D(peak, (-1.0, 1.0))
    else:
        learner = adaptive.LearnerND(ring, [(-1.0, 1.0)] * inputs, triangulation_backend="rust")
        peer += f" with adaptive-triangulation {version('adaptive-triangulation')}"
    start = time.perf_counter()
    for _ in range(count):
        (point,), _ = learner.ask(1)
        learner.tell(point, learner.function(point))
    seconds = time.perf_counter() - start
    print(json.dumps({"peer": peer, "seconds": seconds, "points": learner.npoints, "loss": float(learner.loss())}))


if __name__ == "__main__":
    main()
