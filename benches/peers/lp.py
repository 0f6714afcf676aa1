"""Lp-ball sampling and Lp-Adaptation in vectorised NumPy.

Usage: lp.py sample N P COUNT SEED | lp.py generation N GENERATIONS SEED. Prints the seconds and a check value as JSON.
"""

import json
import math
import sys
import time

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# Batches that stay in the cache are NumPy's fastest.
BATCH = 2000


def sample(rng: np.random.Generator, n: int, p: float, count: int) -> Array:
    """Uniform points of the unit ball, one in each column, by the fastest route for each p."""
    if p == 2:
        z = rng.standard_normal((n, count))
        z *= 1 / np.sqrt(np.einsum("ij,ij->j", z, z) + 2 * rng.standard_exponential(count))
        return z
    z = rng.standard_exponential((n, count))
    if p == 0.5:
        z += rng.standard_exponential((n, count))
    z *= 1 / (z.sum(axis=0) + rng.standard_exponential(count))
    if p == 0.5:
        z *= z
    signs = np.frombuffer(rng.bytes(n * count), dtype=np.int8).reshape(n, count)
    return np.copysign(z, signs, out=z)


def time_sampling(rng: np.random.Generator, n: int, p: float, count: int) -> tuple[float, float]:
    """The seconds for `count` points, and the mean size of a coordinate."""
    seconds, total = 0.0, 0.0
    for _ in range(count // BATCH):
        start = time.perf_counter()
        z = sample(rng, n, p, BATCH)
        seconds += time.perf_counter() - start
        total += float(np.abs(z).sum())
    return seconds, total / (n * count)


def time_generations(rng: np.random.Generator, n: int, generations: int) -> tuple[float, float]:
    """The seconds for adapting to the unit ball, and the mean radius in the second half."""
    target = 1 / math.e
    population = max(4 + int(3 * math.log(n)), int(2 / target))
    beta = 0.6 / ((n + 1.3) ** 2 + target * population)
    path_rate = n**-0.5
    mean, path, radius = np.zeros(n), np.zeros(n), 1.0
    covariance, root = np.eye(n), np.eye(n)
    drift, radii = 0.0, []
    start = time.perf_counter()
    for _ in range(generations):
        z = sample(rng, n, 2, population)
        steps = root @ z
        x = mean[:, None] + radius * steps
        hit = np.einsum("ij,ij->j", x, x) <= 1
        z, steps = z[:, hit], steps[:, hit]
        mu = z.shape[1]
        radii.append(radius)
        path *= 1 - path_rate
        if mu > 0:
            shift, whitened = steps.sum(axis=1), z.sum(axis=1)
            mean += radius / (mu * math.e * n) * shift
            path += math.sqrt(path_rate * (2 - path_rate) * n / (whitened @ whitened)) * shift
            lengths = np.sqrt(np.einsum("ij,ij->j", z, z))
            ordered = sorted(lengths.tolist())
            steps /= np.maximum((ordered[(mu - 1) // 2] + ordered[mu // 2]) / 2, lengths / 2)
            c_one = 0.6 / ((n + 1.3) ** 2 + mu)
            c_mu = 0.6 * (mu - 2 + 1 / mu) / ((n + 2) ** 2 + 0.2 * mu)
            covariance *= 1 - c_one - c_mu
            covariance += (c_one * path)[:, None] * path + (c_mu * n / mu * steps) @ steps.T
            drift += c_one + c_mu
            if drift >= 0.5 / n:
                root[:], drift = np.linalg.cholesky(covariance), 0.0
                scale = float(root.diagonal().prod()) ** (-1 / n)
                root *= scale
                covariance *= scale * scale
        radius *= (1 + beta * (1 - target)) ** mu * (1 - beta * target) ** (population - mu)
    return time.perf_counter() - start, float(np.mean(radii[generations // 2 :]))


def main() -> None:
    """Runs the work that the arguments name."""
    work, n, *rest = sys.argv[1:]
    rng = np.random.Generator(np.random.SFC64(int(rest[-1])))
    if work == "sample":
        seconds, check = time_sampling(rng, int(n), float(rest[0]), int(rest[1]))
    else:
        seconds, check = time_generations(rng, int(n), int(rest[0]))
    print(json.dumps({"seconds": seconds, "check": check}))


if __name__ == "__main__":
    main()
