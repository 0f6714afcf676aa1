"""Times adaptive on a cheap function: mpirun -n 2 python -m mpi4py.futures throughput.py POINTS."""

import json
import sys
import time

import adaptive
from mpi4py.futures import MPIPoolExecutor


def peak(x: float) -> float:
    return x + 1e-4 / (1e-4 + x * x)


def main() -> None:
    learner = adaptive.Learner1D(peak, bounds=(-1.0, 1.0))
    with MPIPoolExecutor() as executor:
        executor.submit(peak, 0.0).result()  # The worker's imports are not timed.
        start = time.perf_counter()
        adaptive.BlockingRunner(learner, npoints_goal=int(sys.argv[1]), executor=executor)
        seconds = time.perf_counter() - start
    print(json.dumps({"seconds": seconds, "points": learner.npoints, "loss": learner.loss()}))


if __name__ == "__main__":
    main()
