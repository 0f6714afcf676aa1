"""A worker: answers each line `x y` with the value of a ring on a slope.

sondage sample --worker 'python3 ring.py' --var x=-1:1 --var y=-1:1 --points 2000 --out ring.h5
"""

import math
import sys


def ring(x: float, y: float) -> float:
    return x + math.exp(-((x**2 + y**2 - 0.75**2) ** 2) / 0.2**4)


for line in sys.stdin:
    print(ring(*map(float, line.split())), flush=True)
