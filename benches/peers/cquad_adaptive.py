"""Times adaptive's IntegratorLearner. Usage: cquad_adaptive.py CASE TO REL_TOL; prints one JSON object."""

import json
import math
import sys
import time
from collections.abc import Callable

from adaptive import IntegratorLearner

INTEGRANDS: dict[str, Callable[[float], float]] = {
    "root": math.sqrt,
    "peak": lambda x: 1.0 / (1.0 + (230.0 * x - 30.0) ** 2),
    "steps": lambda x: float(math.floor(math.exp(x))),
}


def integrate(integrand: Callable[[float], float], to: float, rel_tol: float) -> dict[str, float]:
    """Runs to the end, one point at a time. Only ask and tell are timed: done() scans every interval."""
    learner = IntegratorLearner(integrand, bounds=(0.0, to), tol=rel_tol)
    seconds = 0.0
    while not learner.done():
        start = time.perf_counter()
        (x,), _ = learner.ask(1)
        learner.tell(x, integrand(x))
        seconds += time.perf_counter() - start
    return {"value": float(learner.igral), "evals": learner.npoints, "seconds": seconds}


if __name__ == "__main__":
    case, to, rel_tol = sys.argv[1:]
    print(json.dumps(integrate(INTEGRANDS[case], float(to), float(rel_tol))))
