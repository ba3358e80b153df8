"""Code candidates over templates and single pixels: L1-APG (Bao et al. 2012) and Lp-APG (Lin et al. 2018)."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ir_tracking.core import Array
from ir_tracking.solvers.proximal_gradient import accelerate, shrink


@dataclass(frozen=True)
class LpProblem:
    """For each candidate y, minimise over c >= 0 and e:

        |y - c @ templates - e|^2 / 2 + sparsity * sum(c) + trivial_sparsity * sum(|e|^p) + trivial_energy * |e|^2 / 2

    This is Lin's eq. 10 as Algorithm 1 treats it. With p < 1 the step on e is the generalised shrinkage,
    so the result is a fixed point of that step, not a certified minimum.
    """

    sparsity: float
    trivial_sparsity: float
    trivial_energy: float
    p: float = 1.0


def lp_apg(
    templates: Array,
    candidates: Array,
    problem: LpProblem,
    iterations: int,
    tolerance: float = 0.0,
    lipschitz: float = 0.0,
) -> tuple[Array, Array]:
    """`templates` is (n, d) and `candidates` is (N, d). Returns c as (N, n) and e as (N, d).

    A `lipschitz` of 0 stands for the gradient's true constant.
    """
    lipschitz = lipschitz or lipschitz_constant(templates, problem.trivial_energy)
    count, code_size = len(candidates), len(candidates) * len(templates)

    def unpack(coefficients: Array) -> tuple[Array, Array]:
        return coefficients[:code_size].reshape(count, -1), coefficients[code_size:].reshape(count, -1)

    def step(coefficients: Array) -> Array:
        codes, trivial = unpack(coefficients)
        gradient: Array = codes @ templates
        gradient += trivial
        gradient -= candidates
        codes = np.maximum(codes - (gradient @ templates.T + problem.sparsity) / lipschitz, 0)
        gradient *= -1 / lipschitz
        gradient += (1 - problem.trivial_energy / lipschitz) * trivial
        return np.concatenate([codes, shrink(gradient, problem.trivial_sparsity / lipschitz, problem.p)], axis=None)

    return unpack(accelerate(step, np.zeros(code_size + candidates.size, candidates.dtype), iterations, tolerance))


def lipschitz_constant(templates: Array, trivial_energy: float) -> float:
    """The Hessian's largest eigenvalue, that of [[s^2, s], [s, 1 + trivial_energy]] for the first singular value s."""
    square, trivial = float(np.linalg.eigvalsh(templates @ templates.T)[-1]), 1 + trivial_energy
    return (square + trivial + ((square - trivial) ** 2 + 4 * max(square, 0)) ** 0.5) / 2
