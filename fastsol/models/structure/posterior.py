"""One solute's lines, moved by the user's measurements, with the covariance of what is still unknown.

The unknowns are the errors of the level and of the slope in each solvent, and the terms b of each pair of solvents.
They are jointly normal, and errors in like solvents are alike, so a measurement in one solvent informs the others.
"""

import itertools
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from fastsol.models.structure import blending, features
from fastsol.models.structure.learned import Profile

NOISE = 0.02  # in y, of one measurement about its line
MIXTURE_NOISE = 0.03  # the same, with the misfit of the rule for mixtures
_BETWEEN_LABORATORIES = (0.15, 0.2)  # in the level and the slope of a shipped pair
_TERM_SHARES = np.array([1.0, 0.8, 0.6])  # the standard deviation of each b, over that of b0
_KNOWN_BLEND = 0.55  # the same for a shipped mixture; one measured mixture alone does as much
_ODD = np.array([1.0, -1.0, 1.0])  # what swapping two solvents does to the terms
_TRUST = 4.0  # in measurements: the weight of the usual scatter against that which the user's show
_ITERATIONS = 12

Pair = tuple[str, str]


class Measurement(NamedTuple):
    u: float
    y: float
    solvents: tuple[str, ...]  # SMILES
    fractions: tuple[float, ...] = (1.0,)  # by McGowan volume
    excess: float = 0.0  # c gE/RT


class Sites(NamedTuple):
    solvents: Sequence[str]
    levels: np.ndarray  # as predicted without the melting point


def error_covariances(
    settings: Mapping[str, float],
    alike: np.ndarray,
    same: np.ndarray,
    water: np.ndarray,
    first: np.ndarray,
    second: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Of level with level, level with slope and slope with slope. `first` and `second` are the predicted levels."""
    first, second = np.clip(first, -6.0, 0.0) + 2.0, np.clip(second, -6.0, 0.0) + 2.0
    shared = settings["level"] + settings["alike"] * alike + settings["very_alike"] * alike**6 + settings["same"] * same
    level = (shared + settings["water"] * water) * np.exp(-settings["growth"] * (first + second))
    level = level + settings["contrast"] * first * second
    slope = settings["slope"] + settings["slope_alike"] * alike + settings["slope_same"] * same
    # What dissolves better than predicted gains less from heat, since all lines meet near the melting point.
    return level, -settings["coupling"] * level, slope + settings["coupling"] ** 2 * level


class Posterior:
    """`known` names the solvents in which the shipped lines are fitted; by default, all in which they are."""

    def __init__(
        self, profile: Profile, Tm: float, measurements: Sequence[Measurement] = (), known: Sequence[str] | None = None
    ) -> None:
        self.profile, self.learned, self.Tm, self.measurements = profile, profile.learned, Tm, measurements
        self.known = list(profile.pairs if known is None else known)
        self.anchored_in = {solvent for entry in measurements for solvent in entry.solvents}
        self.solvents = tuple(dict.fromkeys([*self.known, *sorted(self.anchored_in)]))
        self.pairs = sorted(
            {pair for entry in measurements for pair in itertools.combinations(sorted(entry.solvents), 2)}
        )
        self.roughness = 1.0  # the measurements' scatter about the prediction, over the usual
        if self.solvents:
            self._sites = self._sites_of(self.solvents)
            self._condition()

    def _sites_of(self, solvents: tuple[str, ...]) -> Sites:
        return Sites(solvents, self.profile.lines(solvents, self.profile.usual_Tm)[:, 0])

    def _covariances(self, first: Sites, second: Sites) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        rows = np.array(first.solvents)[:, None]
        same = rows == np.array(second.solvents)
        alike, water = self.learned.likeness(first.solvents, second.solvents), same & (rows == features.WATER)
        return error_covariances(
            self.learned.settings["errors"], alike, same, water, first.levels[:, None], second.levels
        )

    def _prior_terms(self, pair: Pair) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the variance of b, for two solvents in alphabetical order."""
        settings, shipped = (
            self.learned.settings["blend"],
            self.learned.blends.get(" ".join((self.profile.smiles, *pair))),
        )
        unlike = 1 - self.learned.likeness(pair[:1], pair[1:])[0, 0]
        deviation = np.exp(settings["band"][0] + settings["band"][1] * unlike) * (_KNOWN_BLEND if shipped else 1.0)
        return np.array(shipped or np.zeros(blending.TERMS)), np.square(deviation * _TERM_SHARES)

    def _prior(
        self, first: Sites, first_pairs: Sequence[Pair], second: Sites, second_pairs: Sequence[Pair]
    ) -> np.ndarray:
        """The covariance between two sets of unknowns. Each is its levels, then its slopes, then its terms."""
        level, cross, slope = self._covariances(first, second)
        (m, n), terms = level.shape, blending.TERMS
        found = np.zeros((2 * m + terms * len(first_pairs), 2 * n + terms * len(second_pairs)))
        found[:m, :n], found[m : 2 * m, n : 2 * n] = level, slope
        found[:m, n : 2 * n] = found[m : 2 * m, :n] = cross
        for k, pair in enumerate(first_pairs):
            ordered = (min(pair), max(pair))
            for other in {pair, ordered}.intersection(second_pairs):
                row, column = 2 * m + terms * k, 2 * n + terms * second_pairs.index(other)
                variances = self._prior_terms(ordered)[1] * (1.0 if other == pair else _ODD)
                found[row : row + terms, column : column + terms] = np.diag(variances)
        return found

    def _prior_mean(self, solvents: tuple[str, ...], pairs: Sequence[Pair]) -> np.ndarray:
        """Each unknown, and its change with the melting point."""
        lines = self.profile.lines(solvents, self.Tm)
        terms = [self._prior_terms((min(pair), max(pair)))[0] * (1.0 if pair[0] < pair[1] else _ODD) for pair in pairs]
        return np.vstack([lines[:, ::2], lines[:, 1::2], *(np.outer(values, [1.0, 0.0]) for values in terms)])

    def _linearised(self, unknowns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """y at each measurement, and its derivatives by the unknowns."""
        n, power = len(self.solvents), self.learned.settings["blend"]["power"]
        y, slopes = np.zeros(len(self.measurements)), np.zeros((len(self.measurements), len(unknowns)))
        for row, (u, _, solvents, fractions, excess) in enumerate(self.measurements):
            solvents, fractions = zip(*sorted(zip(solvents, fractions, strict=True)), strict=True)
            places = np.array([self.solvents.index(solvent) for solvent in solvents])
            y[row], shares = blending.mean(unknowns[places] + u * unknowns[n + places], fractions, power)
            slopes[row, places], slopes[row, n + places] = shares, u * np.array(shares)
            starts = [2 * n + blending.TERMS * self.pairs.index(pair) for pair in itertools.combinations(solvents, 2)]
            slopes[row, [start + k for start in starts for k in range(blending.TERMS)]] = blending.shapes(fractions)
            y[row] += excess + slopes[row, 2 * n :] @ unknowns[2 * n :]
        return y, slopes

    def _shipped_information(self, size: int) -> np.ndarray:
        """The shipped lines are fitted already, so their measurements move nothing, but they do narrow the errors."""
        information, n = np.zeros((size, size)), len(self.solvents)
        low, high = features.warmth(self.learned.T_range[[self.profile.pairs[solvent] for solvent in self.known]]).T
        middle, k = (low + high) / 2, np.arange(len(self.known))
        level, slope = (1 / deviation**2 for deviation in _BETWEEN_LABORATORIES)
        information[k, k], information[k, n + k], information[n + k, k] = level, level * middle, level * middle
        information[n + k, n + k] = level * middle**2 + slope * np.minimum(np.square((high - low) / 0.3), 1.0)
        return information

    def _condition(self) -> None:
        """Gauss and Newton's iteration, which is exact at once for pure solvents."""
        prior = self._prior(self._sites, self.pairs, self._sites, self.pairs)
        shipped, identity = self._shipped_information(len(prior)), np.eye(len(prior))
        information, self._pull = shipped, np.zeros((len(prior), 2))
        if self.measurements:
            start, measured = self._prior_mean(self.solvents, self.pairs), [entry.y for entry in self.measurements]
            weights = np.array([(MIXTURE_NOISE if entry.solvents[1:] else NOISE) ** -2 for entry in self.measurements])
            for _ in range(_ITERATIONS if self.pairs else 1):
                moved = prior @ self._pull[:, 0]
                y, slopes = self._linearised(start[:, 0] + moved)
                misses = np.array([measured - y + slopes @ moved, -slopes @ start[:, 1]]).T
                weighted = slopes.T * weights
                information = shipped + weighted @ slopes
                self._pull = np.linalg.solve(identity + information @ prior, weighted @ misses)
            misfit = weights @ (misses[:, 0] * (misses[:, 0] - slopes @ prior @ self._pull[:, 0]))
            self.roughness = float(np.sqrt((_TRUST + misfit) / (_TRUST + len(weights))))
        self._gain = np.linalg.solve(identity + information @ prior, information)

    def jointly(self, solvents: tuple[str, ...], mixed: bool = True) -> tuple[np.ndarray, np.ndarray]:
        """The mean and the covariance of the unknowns of these solvents, and if `mixed`, of their mixtures."""
        sites, pairs = self._sites_of(solvents), list(itertools.combinations(solvents, 2)) if mixed else []
        mean, covariance = self._prior_mean(solvents, pairs), self._prior(sites, pairs, sites, pairs)
        if not self.solvents:
            return mean, covariance
        cross = self._prior(sites, pairs, self._sites, self.pairs)
        return mean + cross @ self._pull, covariance - cross @ self._gain @ cross.T

    def separately(self, solvents: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray]:
        """For each pure solvent its line, as `Profile.lines` gives it, and the variance of y as a parabola in u."""
        lines, sites, n = self.profile.lines(solvents, self.Tm), self._sites_of(solvents), len(solvents)
        one, water = np.ones(n), np.array([solvent == features.WATER for solvent in solvents])
        errors = self.learned.settings["errors"]
        variances = np.array(error_covariances(errors, one, one, water, sites.levels, sites.levels)).T
        if self.solvents:
            cross = self._prior(sites, (), self._sites, self.pairs)
            moved, gained = cross @ self._pull, cross @ self._gain
            lines[:, ::2] += moved[:n]
            lines[:, 1::2] += moved[n:]
            products = (gained[:n] * cross[:n], gained[:n] * cross[n:], gained[n:] * cross[n:])
            variances -= np.array([product.sum(axis=1) for product in products]).T
        return lines, variances * [1.0, 2.0, 1.0] + [NOISE**2, 0.0, 0.0]
