"""Densities, tie lines and bubble points of one binary from a NIST ThermoML file."""

import math
import warnings
from collections import defaultdict, deque
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np
import pandas as pd
from defusedxml import DefusedXmlException, ElementTree

from mixlib.errors import FileFormatError, MixlibWarning
from mixlib.readers.systems import Masses, Pair, choose_system, molar_density, mole_fraction
from mixlib.readers.units import parse_unit

_QUANTITIES = {
    **dict.fromkeys(["Temperature", "Boiling temperature at pressure P"], "T"),
    **dict.fromkeys(["Pressure", "Vapor or sublimation pressure"], "p"),
    **dict.fromkeys(["Mass density", "Amount density", "Molar volume", "Specific volume"], "rho"),
    **dict.fromkeys(["Mole fraction", "Mass fraction"], "x"),
}
_STATE = ("T", "p", "x1", "y1")
Point = dict[str, float]


class Series(NamedTuple):
    """One variable, constraint or property of a data set. A row without it holds NaN."""

    title: str
    quantity: str  # "" for one that we do not use
    phase: str
    compound: str
    values: np.ndarray


class DataSet(NamedTuple):
    number: int
    compounds: list[str]
    phases: set[str]
    series: list[Series]
    properties: list[str]


def read_thermoml(
    text: str, masses: Masses, system: Pair | None, kind: str | None
) -> tuple[pd.DataFrame, Pair, Masses]:
    """The chosen system's measurements, its names and its molar masses."""
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ParseError, DefusedXmlException) as error:
        raise FileFormatError(f"the XML is damaged or unsafe ({error}). Fetch it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise FileFormatError(f"<{root.tag}> is not ThermoML. Save the table as CSV or xlsx.")
    names, synonyms, formulas = {}, {}, {}
    for compound in root.findall("Compound"):
        tags = ["sCommonName", "sIUPACName", "sFormulaMolec", "sStandardInChIKey"]
        known = [e.text.strip() for tag in tags for e in compound.findall(tag) if e.text]
        name = known[0] if known else "compound"
        name += f" #{_identity(compound)}" if name in synonyms or not known else ""
        names[_identity(compound)], synonyms[name] = name, known
        formulas[name] = _text(compound, "sFormulaMolec")
    elements = enumerate(root.findall("PureOrMixtureData"), 1)
    sets = [_data_set(number, element, names) for number, element in elements]
    useful = [s for s in sets if _has_densities(s) or _has_equilibria(s)]
    pairs = list(dict.fromkeys((*s.compounds,) for s in useful if len(s.compounds) == 2))
    if not pairs:
        raise FileFormatError(
            f"no densities or vapour-liquid equilibria of a binary. {_held(sets)}"
        )
    pair = choose_system([(first, second) for first, second in pairs], system, synonyms)
    masses = masses or _molar_masses([formulas[name] for name in pair])
    return (
        _measurements([s for s in sets if {*s.compounds} <= {*pair}], pair, masses, kind),
        pair,
        masses,
    )


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _identity(element: Element) -> str:
    return (
        _text(element, "RegNum/nOrgNum")
        or _text(element, "RegNum/*")
        or _text(element, "nCompIndex")
    )


def _molar_masses(formulas: list[str]) -> Masses:
    from molmass import Formula, FormulaError

    try:
        first, second = (float(Formula(formula).mass) for formula in formulas)
    except FormulaError:
        return None
    return (first, second) if first and second else None


def _held(sets: list[DataSet]) -> str:
    held = (f"{name} ({len(s.compounds)}-component)" for s in sets for name in s.properties)
    return f"The file holds: {'; '.join(dict.fromkeys(held)) or 'no data'}."


def _data_set(number: int, element: Element, names: dict[str, str]) -> DataSet:
    listed = [_identity(component) for component in element.findall("Component")]
    if not set(listed) <= names.keys():
        raise FileFormatError(f"data set {number} names a compound that the file does not list.")
    rows = element.findall("NumValues")
    texts: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for index, row in enumerate(rows):
        for value in row:
            short = "Var" if value.tag == "VariableValue" else "Prop"
            texts[short, _text(value, f"n{short}Number")][index] = _text(value, f"n{short}Value")
    series, properties = [], []
    for tag, short in [("Variable", "Var"), ("Constraint", "Constraint"), ("Property", "Prop")]:
        for part in element.findall(tag):
            title = _text(part, ".//ePropName") or _text(part, f".//{tag}Type/*")
            properties += [title] if tag == "Property" else []
            direct = _text(part, "ePresentation") in ("", "Direct value, X")
            quantity = _QUANTITIES.get(title.partition(",")[0], "") if direct else ""
            given = texts[short, _text(part, f"n{short}Number")]
            if tag == "Constraint":
                given = dict.fromkeys(range(len(rows)), _text(part, "nConstraintValue"))
            values = np.full(len(rows), np.nan)
            for index, text in given.items() if quantity else ():
                values[index] = _value(
                    text, quantity, f"data set {number}, row {index + 1}, {title}"
                )
            owner = next((e for e in part if e.tag in (f"{tag}ID", "Property-MethodID")), part)
            phase = _text(part, f".//e{short}Phase")
            series.append(Series(title, quantity, phase, names.get(_identity(owner), ""), values))
    phases = {(e.text or "").strip() for e in element.findall("PhaseID/ePhase")}
    phases = (phases | {s.phase for s in series}) - {""}
    return DataSet(
        number, [names[key] for key in names if key in listed], phases, series, properties
    )


def _value(text: str, quantity: str, place: str) -> float:
    if not text:  # only a limit is given
        return math.nan
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    possible = 0 <= value <= 1 if quantity == "x" else value > 0 or quantity == "p"
    if not (possible and math.isfinite(value)):
        raise FileFormatError(f"{place}: {text[:40]!r} is not a possible value. Correct it.")
    return value


def _has_densities(data: DataSet) -> bool:
    return any(_is_density(series) for series in data.series)


def _is_density(series: Series) -> bool:
    return series.quantity == "rho" and not series.phase.startswith(("Crystal", "Glass"))


def _has_equilibria(data: DataSet) -> bool:
    measured = {_QUANTITIES.get(title.partition(",")[0]) for title in data.properties}
    boils = any(title.startswith(("Vapor or", "Boiling")) for title in data.properties)
    two_phases = data.phases == {"Liquid", "Gas"} and bool(measured & {"T", "p", "x"})
    return two_phases or (boils and data.phases <= {"Liquid", "Gas"})


def _points(data: DataSet, density: Series | None, pair: Pair, masses: Masses) -> list[Point]:
    """A data set's rows in SI units: those of one density, or else of its equilibria."""
    columns = {}
    if len(data.compounds) == 1:
        columns["x1"] = np.full(len(data.series[0].values), float(data.compounds[0] == pair[0]))
    for series in [s for s in data.series if s.quantity != "rho"] + ([density] if density else []):
        what = f"{series.title!r} in data set {data.number}"
        if series.quantity == "x" and series.compound in pair:
            if density and len(data.phases) > 1 and series.phase not in ("", density.phase):
                continue
            key = "y1" if series.phase == "Gas" and not density else "x1"
            second, by_mass = series.compound == pair[1], series.title.startswith("Mass")
            columns[key] = mole_fraction(series.values, second, by_mass, masses, what)
        elif series.quantity in ("T", "p", "rho"):
            if not (unit := parse_unit(series.title.partition(",")[2], series.quantity)):
                raise FileFormatError(f"{what} has no known unit. Restore ThermoML's own wording.")
            values = series.values * unit.factor + unit.offset
            if series is density:
                values = molar_density(values, unit, columns.get("x1", 0 * values), masses, what)
            columns[series.quantity] = values
    rows = pd.DataFrame(columns).to_dict("records")
    return [{key: value for key, value in row.items() if not math.isnan(value)} for row in rows]


def _join(points: list[Point]) -> list[Point]:
    """Pair rows that each lack one of T, p, x and y, and agree on the two that they share."""
    joined: list[Point] = []
    waiting: dict[object, deque[Point]] = defaultdict(deque)
    for point in points:
        missing = [key for key in _STATE if key not in point]
        offers = [key for key in _STATE if key in point] if len(missing) == 1 else []
        shared = {o: tuple(f"{point[key]:.9g}" for key in offers if key != o) for o in offers}
        for offer in offers:
            queue = waiting[offer, missing[0], shared[offer]]
            while queue and offer in queue[0]:  # completed by another route
                queue.popleft()
            if queue:
                queue.popleft()[offer] = point[offer]
                break
        else:
            joined.append(point)
            for offer in offers:
                waiting[missing[0], offer, shared[offer]].append(point)
    return joined


def _measurements(
    sets: list[DataSet], pair: Pair, masses: Masses, kind: str | None
) -> pd.DataFrame:
    densities = [(s, series) for s in sets for series in s.series if _is_density(series)]
    rows = [row for s, series in densities for row in _points(s, series, pair, masses)]
    boiling = [s for s in sets if len(s.compounds) == 2 and _has_equilibria(s)]
    equilibria = _join([row for s in boiling for row in _points(s, None, pair, masses)])
    candidates = {
        "densities": (rows, ["T", "p", "x1", "rho"]),
        "tie lines": (equilibria, ["T", "p", "x1", "y1"]),
        "bubble points": (equilibria, ["T", "p", "x1"]),
    }
    tables = {k: pd.DataFrame(p, columns=c, dtype=float) for k, (p, c) in candidates.items()}
    held = [k for k, table in tables.items() if table.dropna().x1.between(0, 1, "neither").any()]
    if not held or (kind and kind not in held):
        raise FileFormatError(
            f"no {kind or 'measurements'} of {pair[0]} + {pair[1]} that give temperature, pressure "
            f"and mole or mass fraction together. {_held(sets)}"
        )
    if not kind and held[0] == "densities" and held[1:]:
        message = f"read the densities; pass kind={held[1]!r} for the file's equilibria"
        warnings.warn(message, MixlibWarning, stacklevel=4)
    table = tables[kind or held[0]]
    if incomplete := int(table.isna().any(axis=1).sum()):
        lacking = " or ".join(table.columns[table.isna().any()])
        message = f"left out {incomplete} of {len(table)} {kind or held[0]}, which lack {lacking}"
        message += "; kind='bubble points' reads them all" if lacking == "y1" else ""
        warnings.warn(message, MixlibWarning, stacklevel=4)
    return table.dropna()
