"""One random mixture through every solver, with each solver held against the others.

The seed picks the model, so consecutive seeds go round all of them.
"""

import warnings
from collections import Counter

import numpy as np
from pytest import approx
from scipy.special import expit, logit, xlogy

import mixlib
from mixlib.constants import R
from mixlib.errors import NoPhaseSplitError, RangeWarning, SupercriticalError
from tests.models.test_every_model import BINARY_ONLY, MODELS
from tests.phase_checks import both

NAMES = list(MODELS)
ASIDE = 1e-4  # how far from a boundary, relatively, the flashes on its two sides lie
FILLINGS = np.r_[np.geomspace(1e-7, 0.01, 25), np.linspace(0.02, 0.98, 97)]


class Trial:
    """A mixture at one temperature. Each check raises an AssertionError if solvers disagree.

    A `spread` below 1 makes the species more alike, and their diagrams simpler and quicker.
    """

    def __init__(self, seed, spread=1.0):
        self.random = random = np.random.default_rng(seed)
        self.name = NAMES[seed % len(NAMES)]
        many = seed // len(NAMES) % 4 == 3 and self.name not in BINARY_ONLY
        self.count = count = int(random.integers(3, 6)) if many else 2
        ratios = random.uniform(0.15, 1, count - 1) ** spread
        self.epsilon = 150 * random.permutation([1, *ratios])
        self.sigma = 3.6 * 1.27 ** (spread * random.uniform(-1, 1, count))
        k12 = spread * np.triu(random.uniform(-0.1, 0.3, (count, count)), 1)
        self.k12 = k12 + k12.T
        self.model = self.build()
        self.tally = Counter()
        self.faults = []

        self.critical = [self.ask(mixlib.critical_point, x) for x in np.eye(count)]
        known = [point for point in self.critical if point]
        warmth = 0.75 + spread * random.uniform(-0.15, 0.35)
        self.T = warmth * max((point.T for point in known), default=200)
        self.p_max = 10 * max((point.p for point in known), default=5e6)
        self.branches = None

    def build(self, shift=0.0):
        k12 = self.k12 + shift * (1 - np.eye(self.count))
        return MODELS[self.name](mixlib.Mixture(self.epsilon, self.sigma, k12))

    def ask(self, solver, *arguments, **options):
        """The answer; False if there is said to be none; None if the solver cannot tell."""
        try:
            answer = solver(self.model, *arguments, **options)
            outcome = "answered"
        except mixlib.MixlibError as error:
            answer = None
            no_liquid = str(error).startswith("there is no liquid")
            if str(error).startswith("outside the model's range"):
                outcome = "out of range"
            elif isinstance(error, NoPhaseSplitError | SupercriticalError) or no_liquid:
                answer = False
                outcome = "none exists"
            else:
                outcome = "gave up"
                self.faults.append(f"{solver.__name__} gave up: {error}")
        self.tally[f"{solver.__name__}: {outcome}"] += 1
        return answer

    def run(self, states, feeds):
        """All the checks, with at least so many states flashed. Gives what went wrong."""
        self.check(self.pure_fluids)
        if self.count == 2:
            self.check(self.diagrams)
        for x in self.random.dirichlet(np.full(self.count, 0.4), feeds):
            self.check(self.boundaries, x)
        while self.tally["states"] < states:
            if self.branches and self.random.random() < 0.5:
                self.check(self.tie_line)
            else:
                self.check(self.flash, *self.random_state())
        self.check(self.one_phase_properties)
        return self.faults

    def check(self, method, *arguments):
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            warnings.simplefilter("ignore", mixlib.MixlibWarning)
            try:
                method(*arguments)
            except AssertionError as error:
                self.faults.append(f"{method.__name__}{arguments} disagrees: {error}")

    def random_state(self):
        p = self.p_max * 10 ** self.random.uniform(-2.5, 0)
        return p, self.random.dirichlet(np.full(self.count, 0.7))

    def random_tie_line(self):
        """p, the x1 of both phases and a feed between them, most often near an end of a branch."""
        branch = self.branches[self.random.integers(len(self.branches))]
        row = 1 + int(self.random.beta(0.5, 0.5) * (len(branch.p) - 2))
        ends = np.sort([branch.x[row], branch.y[row]])
        return branch.p[row], ends, both(ends[0] + self.random.uniform(0.02, 0.98) * np.ptp(ends))

    def tie_line(self):
        """A feed within a tie line of the isotherm splits into its two ends."""
        p, ends, x = self.random_tie_line()
        phases = self.flash(p, x)
        # Nearer than this to a critical point, an azeotrope or a pure fluid, round-off decides.
        if phases and np.ptp(logit(ends)) > 0.03 and np.ptp(ends) > 1e-5:
            found = [phase.x[0] for phase in phases]
            assert found == approx(ends, abs=1e-5), f"{ends} at {p:.10g} Pa, but {x} gives {found}"

    def flash(self, p, x, T=None):
        """The phases coexist, hold the feed, and are beaten by no phase of a fine grid."""
        T = T or self.T
        self.tally["states"] += 1
        phases = self.ask(mixlib.flash, T, p, x)
        assert phases is not False, "a flash always has an answer"
        if phases is None:
            return None
        fractions = np.array([phase.x for phase in phases])
        rho = np.array([phase.density for phase in phases])
        assert [phase.amount for phase in phases] @ fractions == approx(x, abs=1e-10), "balance"
        ln_f = self.assert_coexist(T, p, fractions, rho)
        if T == self.T:
            assert self.lowest_distance(p, ln_f) > -1e-7, "a phase of the grid beats the flash"
            if self.branches is not None and p < self.p_max:
                lines = [(branch.p, branch.x, branch.y) for branch in self.branches]
                assert_on_diagram(lines, p, fractions[:, 0])
        return phases

    def assert_coexist(self, T, p, x, rho):
        ln_f = mixlib.chemical_potentials(self.model, T, rho, x) + np.log(rho[:, None] * x)
        assert np.ptp(ln_f, axis=0).max() < 1e-7, "unequal fugacities"
        miss = np.abs(mixlib.pressure(self.model, T, rho, x) - p)
        assert (miss < 1e-7 * (p + rho * R * T)).all(), "unequal pressures"
        return ln_f[0]

    def lowest_distance(self, p, ln_f):
        """From the tangent plane, over a grid that rests on the Helmholtz energy alone."""
        if not hasattr(self, "grid"):
            x = both(expit(np.sinh(np.linspace(-3, 3, 81))))
            if self.count > 2:
                x = np.random.default_rng(0).dirichlet(np.full(self.count, 0.4), 200)
            x = np.repeat(x, len(FILLINGS), axis=0)
            T = np.full(len(x), self.T)
            rho = np.real(self.model.max_density(T, x)) * np.resize(FILLINGS, len(x))
            with np.errstate(all="ignore"):
                residual = np.real(self.model.helmholtz(T, rho, x))
            self.grid = x, rho, residual + np.log(rho) - 1 + xlogy(x, x).sum(axis=1)
        x, rho, energy = self.grid
        return np.nanmin(energy + p / (rho * R * self.T) - x @ ln_f)

    def pure_fluids(self):
        """A fluid boils below its critical point, and only there."""
        for species, x in enumerate(np.eye(self.count)):
            point = self.critical[species]
            boiling = self.ask(mixlib.saturation, self.T, x)
            if boiling is not None and point is not None:
                assert bool(boiling) == bool(point and point.T > self.T), "boils above Tc"
            if not (boiling and point):
                continue
            assert boiling.vapour_density < point.density < boiling.liquid_density, "densities"
            if back := self.ask(mixlib.bubble_temperature, boiling.p, x):
                assert approx(self.T, rel=1e-7) == back.T, "boiling point"
            solute = (species + 1) % self.count
            if henry := self.ask(mixlib.henry_constant, self.T, solute, species):
                phi = mixlib.fugacity_coefficients(self.model, self.T, boiling.p, x, "liquid")
                assert henry == approx(phi[solute] * boiling.p, rel=1e-6), "Henry's constant"

    def diagrams(self):
        """The isotherm, an isobar through it and the critical lines are cuts of one surface."""
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RangeWarning)
            branches = self.ask(mixlib.isotherm, self.T, self.p_max)
        if branches is None or any("incomplete" in str(each.message) for each in caught):
            return
        self.branches = branches
        lines = self.ask(mixlib.critical_lines, self.p_max, T_min=0.97 * self.T)
        if lines is not None:
            for line in lines:
                assert line.T.min() >= 0.97 * self.T and line.p.max() <= self.p_max, "limits"
            crossed = [p for line in lines for (p,) in crossings(line.T, self.T, line.p)]
            tops = [p for branch in branches for p in branch.critical_pressures]
            assert sorted(crossed) == approx(sorted(tops), rel=0.03), "critical pressures"

        p, x = self.random_state()
        if branches:
            p, _, x = self.random_tie_line()
        limits = {"T_min": 0.9 * self.T, "T_max": 1.5 * self.T}
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", RangeWarning)
            curves = self.ask(mixlib.isobar, p, **limits)
        if curves is None or any("incomplete" in str(each.message) for each in caught):
            return
        for T in self.T, self.random.uniform(*limits.values()):
            if phases := self.flash(p, x, T):
                lines = [(curve.T, curve.x, curve.y) for curve in curves]
                assert_on_diagram(lines, T, np.array([phase.x[0] for phase in phases]))

    def boundaries(self, x):
        """On compression a feed meets its dew point first, and its bubble point second."""
        dew = self.ask(mixlib.dew_point, self.T, x)
        bubble = self.ask(mixlib.bubble_point, self.T, x)
        if self.branches is not None:
            self.assert_boundaries_on_isotherm(x[0], dew, bubble)
        for point, inwards, inverse in (
            (dew, 1, mixlib.dew_temperature),
            (bubble, -1, mixlib.bubble_temperature),
        ):
            if not point:
                continue
            densities = np.array([point.x_density, point.y_density])
            self.assert_coexist(self.T, point.p, np.array([point.x, point.y]), densities)
            width = bubble.p / dew.p - 1 if dew and bubble else 1
            step = inwards * min(ASIDE, width / 3)
            for shift, splits in (step, True), (-step, False):
                phases = self.flash(point.p * (1 + shift), x)
                assert not phases or (len(phases) > 1) == splits, f"flash beside {point.p:g} Pa"
            if point.p > self.p_max:  # two gases that part there may do so at any temperature
                continue
            back = self.ask(inverse, point.p, x)
            assert back is not False, f"{inverse.__name__} denies the point at {point.p:g} Pa"
            if back and approx(self.T, rel=1e-6) != back.T:
                if back.T < self.T:
                    assert point is bubble, "the dew temperature is not the hottest"
                    phases = self.flash(point.p, x, back.T * (1 + ASIDE / 10))
                    assert not phases or len(phases) > 1, "it does not boil on heating"
                densities = np.array([back.x_density, back.y_density])
                self.assert_coexist(back.T, point.p, np.array([back.x, back.y]), densities)
        if dew and bubble:
            phases = self.flash(self.random.uniform(dew.p, bubble.p), x)
            assert not phases or len(phases) > 1, "one phase below the bubble point"
        if bubble and self.count == 2 and not self.tally["fit: answered"]:
            self.assert_fit_returns(bubble)

    def assert_boundaries_on_isotherm(self, x1, dew, bubble):
        met = []  # the pressures at which the feed crosses a line, and whether as a boiling liquid
        for branch in self.branches:
            boils = branch.x[0] in (0, 1)
            for fractions, is_liquid in (branch.x, boils), (branch.y, False):
                met += [(p, is_liquid) for (p,) in crossings(fractions, x1, branch.p)]
        met.sort()
        for rank, point in enumerate([dew, bubble]):
            if point and point.p < 0.97 * self.p_max:
                assert len(met) > rank, f"the isotherm lacks the boundary at {point.p:g} Pa"
                assert point.p == approx(met[rank][0], rel=0.03), "not the isotherm's boundary"
        if bubble is False and len(met) > 1:
            p, is_liquid = met[1]
            assert not (is_liquid and p < self.p_max / 10), f"the isotherm boils at {p:g} Pa"

    def assert_fit_returns(self, bubble):
        def fit(model):
            row = {"T": [self.T], "p": [bubble.p], "x1": [bubble.x[0]]}
            return mixlib.fit(self.build, {"shift": -0.02}, row)

        if found := self.ask(fit):
            assert found.rms["p"] < 1e-5, "the fit misses a bubble point that the model has"

    def one_phase_properties(self):
        """Density, fugacities, activities, excess and fluctuations come from one Gibbs energy."""
        p, x = self.random_state()
        rho = self.ask(mixlib.density, self.T, p, x)
        phi = self.ask(mixlib.fugacity_coefficients, self.T, p, x)
        if rho is not None and phi is not None:
            ln_f = self.assert_coexist(self.T, p, x[None], rho[None])
            assert np.log(phi * x * p / (R * self.T)) == approx(ln_f, abs=1e-8), "fugacities"
        gamma = self.ask(mixlib.activity_coefficients, self.T, p, x)
        change = self.ask(mixlib.excess, self.T, p, x)
        if change and gamma is not None and gamma is not False:
            assert x @ np.log(gamma) == approx(change.gibbs / (R * self.T), abs=1e-8), "activities"
        for phase in (self.flash(p, x) or [])[:1]:
            integrals = self.ask(mixlib.kirkwood_buff, self.T, phase.density, phase.x)
            assert integrals is None or np.isfinite(integrals).all(), "Kirkwood-Buff integrals"


def crossings(values, target, *columns):
    """The columns, interpolated at each place where the values pass a target."""
    above = values > target
    rows = np.flatnonzero(above[:-1] != above[1:])
    share = (target - values[rows]) / (values[rows + 1] - values[rows])
    return np.transpose([c[rows] + share * (c[rows + 1] - c[rows]) for c in columns])


def assert_on_diagram(lines, level, fractions):
    """The x1 of a flash's phases are a tie line of a diagram, or one phase outside them all."""
    pairs = [np.sort(pair) for levels, *x in lines for pair in crossings(levels, level, *x)]
    pairs = np.reshape(pairs, (-1, 2))
    slack = 0.015  # a diagram is drawn with straight steps of up to 1/60
    if len(fractions) == 1:
        inside = (pairs[:, 0] + slack < fractions) & (fractions < pairs[:, 1] - slack)
        assert not inside.any(), f"one phase, within the diagram's tie line {pairs[inside]}"
    elif np.ptp(fractions) > slack:
        miss = np.abs(pairs - fractions[[0, -1]]).max(axis=1).min(initial=1)
        assert miss < slack, f"the diagram has {pairs.tolist()}, and the flash {fractions}"
