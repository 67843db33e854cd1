"""Refuse a model, or a state of a named fluid, that would give a silently wrong result."""

import warnings
from contextlib import suppress

import numpy as np

from mixlib.constants import R
from mixlib.errors import InputError, MixlibError, MixlibWarning, ModelError, RangeWarning
from mixlib.fluid_table import LARGEST_MISS, OWN_CONSTANTS, Fluid, reference_states
from mixlib.inputs import Array
from mixlib.mixture import Mixture
from mixlib.model import Model
from mixlib.properties.derivatives import STEP, helmholtz_and_compressibility

MOST_COMPONENTS = 50  # tried on a model that does not say how many it has
NEARLY_PURE = 0.9  # mole fraction
ADVICE = (
    "Derivatives are taken with complex numbers, so helmholtz() must use numpy functions on whole "
    "arrays and keep the imaginary part: no abs, real, float, astype(float) or math module"
)


def density_limit(model: Model, T: Array, x: Array) -> Array:
    """The model's maximum density, in the shape of T."""
    limit = np.broadcast_to(np.real(model.max_density(T, x)), T.shape)
    valid = np.isfinite(limit) & (limit > 0)
    if not valid.all():
        raise ModelError(
            f"{type(model).__name__}.max_density must be positive and finite, "
            f"but is {limit[~valid].flat[0]:g}"
        )
    return limit


def require_model(model: object) -> None:
    """Refuse anything but a Model."""
    if not isinstance(model, Model):
        raise InputError(f"the model must be an instance of a mixlib.Model, but is {model!r}")


def component_count(model: Model, at_least: int = 1) -> int:
    """The model's number of components. If it does not say, the fewest that it accepts."""
    if model.components is not None:
        return model.components
    for count in range(at_least, at_least + MOST_COMPONENTS):
        T, x = np.array([300.0]), np.full((1, count), 1 / count)
        with suppress(ValueError, IndexError), np.errstate(all="ignore"):
            model.helmholtz(T, 0.1 * np.real(model.max_density(T, x)) * np.ones(1), x)
            return count
    return at_least


def _named_fluids(model: Model) -> tuple[Fluid, ...]:
    return getattr(getattr(model, "mixture", None), "fluids", ())


def coldest(model: Model, x: Array) -> Array:
    """The lowest temperature in K at which a caller may have the species present in x."""
    limits = [fluid.coldest for fluid in _named_fluids(model)] or [0.0]
    return np.where(x > 0, limits, 0.0).max(axis=-1)


def refuse_cold(model: Model, T: Array | float, x: Array) -> None:
    """Refuse hydrogen or helium where it is a quantum fluid. A solver's probes never come here."""
    for species, fluid in enumerate(_named_fluids(model)):
        if fluid.quantum and (cold := (x[..., species] > 0) & (fluid.coldest > T)).any():
            raise InputError(
                f"{fluid.label} is a quantum fluid at {np.broadcast_to(T, cold.shape)[cold][0]:.4g}"
                f" K. Its constants are fitted to the hot gas, and hold from {fluid.coldest:.4g} K"
            )


def _refuse_dense(model: Model, species: int, T: Array, rho: Array) -> None:
    """Refuse a quantum fluid beyond the last state of its isotherm that the model gets right."""
    fluid = _named_fluids(model)[species]
    true_T, true_p, true_rho = reference_states()[fluid.name]
    bounds = np.outer([1 - LARGEST_MISS, 1 + LARGEST_MISS], true_rho)
    pure = np.tile(np.eye(len(_named_fluids(model)))[species], (*bounds.shape, 1))
    with np.errstate(all="ignore"):
        _, Z = helmholtz_and_compressibility(model, np.tile(true_T, (2, 1)), bounds, pure)
    low, high = bounds * R * true_T * Z
    isotherms, row = np.unique(true_T, return_inverse=True)
    missed = np.flatnonzero(~(low < true_p) | (high < true_p))  # each isotherm runs upwards in p
    limits = np.full(len(isotherms), np.inf)
    np.minimum.at(limits, row[missed], true_rho[missed - 1])
    limit = limits[np.searchsorted(isotherms[1:], T, "right")]
    if (dense := rho > limit).any():
        raise InputError(
            f"{fluid.label} at {T[dense][0]:.4g} K and {rho[dense][0]:.5g} mol/m³ is too cold and "
            "dense for constants fitted to the hot gas. With this equation they hold there up to "
            f"{limit[dense][0]:.5g} mol/m³. {OWN_CONSTANTS}"
        )


def _warn_beyond_fit(mixture: Mixture, species: int, T: Array, rho: Array) -> None:
    """Constants that suit a liquid misplace its critical point, and none suit it far below that."""
    fluid = mixture.fluids[species]
    reduced_T = T / fluid.Tc
    reduced_rho = rho * 0.28 * R * fluid.Tc / (1e6 * fluid.pc)  # about ρ/ρc
    near = (np.abs(reduced_T - 1.04) < 0.08) & (reduced_rho > 0.4) & (reduced_rho < 2)
    if mixture.match == "liquid" and near.any():
        warnings.warn(
            f"{fluid.label} is near its critical point, {fluid.Tc:g} K, which constants fitted to "
            'the liquid put too high. Mixture.of(…, match="critical") keeps it exact',
            MixlibWarning,
            stacklevel=4,
        )
    # From here down, the default constants miss CoolProp's vapour pressures by about 10 %.
    lowest = min(0.45 + 0.2 * fluid.omega, 0.549)
    if mixture.sigma[species] != fluid.constants["liquid"][1]:
        lowest = max(lowest, 0.5)  # other equations stray sooner
    if np.any((reduced_T < lowest) & (reduced_rho > 2)):
        warnings.warn(
            f"liquid {fluid.label} is below {lowest * fluid.Tc:.0f} K, outside the range of "
            "its constants: its vapour pressure can be wrong by 10 % or far more",
            RangeWarning,
            stacklevel=4,
        )


def check_answer(model: Model, T: Array, rho: Array, x: Array) -> None:
    """Judge the states that a caller is about to get."""
    refuse_cold(model, T, x)
    for species, fluid in enumerate(_named_fluids(model)):
        share = x[..., species]
        if fluid.quantum:
            _refuse_dense(model, species, *np.broadcast_arrays(T, rho * share))
        else:
            _warn_beyond_fit(vars(model)["mixture"], species, T, rho * (share > NEARLY_PURE))
    model.check_range(T, rho, x)


def verify(model: Model, T: Array, x: Array) -> None:
    """Once for each model, hold its complex steps against finite differences, near (T, x)."""
    if vars(model).get("_verified") or not T.size:
        return
    count = x.shape[-1]
    # Uneven weights keep the probe off the edges and off any symmetry of the model.
    weights = np.arange(1, count + 1) ** 0.5
    inside = (x.reshape(-1, count)[0] + weights) / (1 + weights.sum())
    # Nor may it sit on a named fluid's Tc, where the curvature of ε(T) jumps.
    T, x = np.full(2, 1.001 * T.flat[0]), np.tile(inside, (2, 1))
    try:
        rho = density_limit(model, T, x) * [0.1, 0.35]
        state = {"T": T, "rho": rho, "x": x}
        towards = state | {"x": x * (weights - (x @ weights)[:, None])}  # keeps the sum at 1
        for name, direction in towards.items():
            _compare(model, state, name, direction)
    except MixlibError:
        raise
    except (TypeError, ValueError, IndexError) as error:
        raise ModelError(
            f"{type(model).__name__} fails on arrays of {count} mole fractions or on complex "
            f"numbers ({error}). {ADVICE}"
        ) from error
    vars(model)["_verified"] = True


def _compare(model: Model, state: dict[str, Array], name: str, direction: Array) -> None:
    def moved(step: complex) -> Array:
        return model.helmholtz(*(state | {name: state[name] + step * direction}).values())

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", np.exceptions.ComplexWarning)
        exact = np.imag(moved(1j * STEP)) / STEP
        above = moved(1e-5)
        below = moved(-1e-5)
    estimate = np.real(above - below) / 2e-5
    if np.any(np.abs(exact - estimate) > 1e-6 * (1 + np.abs(estimate) + np.abs(above))):
        raise ModelError(f"{type(model).__name__} drops the imaginary part of {name}. {ADVICE}")
