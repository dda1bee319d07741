"""Which solvents to measure, so that the rest are best known."""

import numpy as np

from fastsol.models.structure.posterior import NOISE, Posterior


def most_telling(posterior: Posterior, solvents: tuple[str, ...], u: float, count: int) -> list[int]:
    """One after another, the solvent whose measurement would take most from the variance of them all.

    That does not depend on what is found, so a whole series can be planned before the first is measured.
    """
    at_u = np.hstack([np.eye(len(solvents)), u * np.eye(len(solvents))])
    covariance, chosen = at_u @ posterior.jointly(solvents, mixed=False)[1] @ at_u.T, list[int]()
    for _ in range(min(count, len(solvents))):
        variances = covariance.diagonal() + NOISE**2
        gains = np.square(covariance).sum(axis=0) / variances
        gains[chosen] = -np.inf
        chosen.append(best := int(np.argmax(gains)))
        covariance = covariance - np.outer(covariance[best], covariance[best]) / variances[best]
    return chosen
