"""Draws error against evaluations for sondage, adaptive and a grid.

Reads the output of `accuracy curves` on stdin, and takes the picture's path as its argument.
"""

import json
import math
import sys
from collections.abc import Callable, Sequence
from typing import Any

import adaptive
import matplotlib.pyplot as plt
import numpy as np
from adaptive.learner import learner1D, learnerND
from numpy.typing import NDArray
from scipy.interpolate import LinearNDInterpolator, RegularGridInterpolator
from scipy.stats import qmc

Array = NDArray[np.float64]
# Takes the coordinates along its first axis.
Function = Callable[[Any], Any]

PROBES = 50_000
CASES: dict[str, tuple[str, int, Function]] = {
    "peak": ("1 input: a narrow peak", 1, lambda x: x[0] + 1e-4 / (1e-4 + (x[0] - 0.123) ** 2)),
    "ring": ("2 inputs: a ring", 2, lambda x: x[0] + np.exp(-((x[0] ** 2 + x[1] ** 2 - 0.75**2) ** 2) / 0.2**4)),
    "front_3d": ("3 inputs: a front", 3, lambda x: np.tanh(12 * (x[0] + 0.6 * x[1] - 0.35 * x[2] - 0.17))),
}


def rms(estimate: Array, truth: Array) -> float:
    return float(np.sqrt(np.mean((estimate - truth) ** 2)))


def adaptive_points(function: Function, dim: int, count: int, curvature: bool) -> Array:
    """The points that adaptive asks for, in order, with its default or its curvature loss."""
    bounds = [(-1.0, 1.0)] * dim
    if dim == 1:
        learner = adaptive.Learner1D(function, bounds[0], learner1D.curvature_loss_function() if curvature else None)
    elif curvature:
        learner = adaptive.LearnerND(function, bounds, learnerND.curvature_loss_function())
    else:
        learner = (adaptive.Learner2D if dim == 2 else adaptive.LearnerND)(function, bounds)
    points = []
    for _ in range(count):
        (point,), _ = learner.ask(1)
        points.append(np.atleast_1d(point))
        learner.tell(point, float(function(points[-1])))
    return np.array(points)


def linear(function: Function, points: Array, probes: Array) -> Array:
    if points.shape[1] == 1:
        nodes = np.sort(points[:, 0])
        return np.asarray(np.interp(probes[:, 0], nodes, function([nodes])))
    return np.asarray(LinearNDInterpolator(points, function(points.T))(probes))


def grid_curve(function: Function, budgets: Sequence[int], probes: Array) -> tuple[list[int], list[float]]:
    """The sizes of the smallest grids with that many points, and the errors of their multilinear interpolants."""
    dim, sizes, errors = probes.shape[1], [], []
    for budget in budgets:
        ticks = [np.linspace(-1, 1, math.ceil(budget ** (1 / dim) - 1e-9))] * dim
        values = function(np.meshgrid(*ticks, indexing="ij"))
        sizes.append(values.size)
        errors.append(rms(RegularGridInterpolator(ticks, values)(probes), function(probes.T)))
    return sizes, errors


def main() -> None:
    ours = json.load(sys.stdin)
    figure, panels = plt.subplots(1, len(CASES), figsize=(11, 3.9), layout="constrained")
    for panel, (name, (title, dim, function)) in zip(panels, CASES.items(), strict=True):
        probes = 2 * qmc.Halton(dim, scramble=False).random(PROBES + 1)[1:] - 1
        budgets = [row["points"] for row in ours[name]]
        panel.loglog(*grid_curve(function, budgets, probes), "s-", color="0.55", label="grid")
        for curvature, style in zip([False, True], ["^-", "v--"], strict=True):
            points = adaptive_points(function, dim, budgets[-1], curvature)
            errors = [rms(linear(function, points[:budget], probes), function(probes.T)) for budget in budgets]
            label = f"adaptive, {'curvature' if curvature else 'default'} loss"
            panel.loglog(budgets, errors, style, color="#d55e00", label=label)
        for method, style in [("linear", "o-"), ("smooth", "D--")]:
            errors = [row[method] for row in ours[name]]
            panel.loglog(budgets, errors, style, color="#0072b2", label=f"sondage, {method}")
        panel.set(title=title, xlabel="evaluations")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("RMS error")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(sys.argv[1], dpi=110)


if __name__ == "__main__":
    main()
