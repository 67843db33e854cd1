"""Densities, tie lines and bubble points of one binary from a NIST ThermoML file."""

import math
import re
from collections import defaultdict, deque
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np
import pandas as pd
from defusedxml import DefusedXmlException, ElementTree

from mixlib.errors import FileFormatError
from mixlib.readers import words
from mixlib.readers.account import Pair, Reading
from mixlib.readers.values import converted, meaning
from mixlib.readers.words import Unit, choose_system, parse_unit

KINDS = {"densities": ["rho"], "tie lines": ["y1"], "bubble points": []}  # beside T, p and x1
_BASES = {
    "Mole fraction": words.MOLE,
    "Mass fraction": words.MASS,
    "Molality": words.MOLALITY,
    "Amount ratio of solute to solvent": words.MOLE_RATIO,
    "Mass ratio of solute to solvent": words.MASS_RATIO,
    "Ratio of amount of solute to mass of solution": words.PER_MASS,
}
_MEASURES = re.compile(
    "Temperature|Boiling temperature at pressure P|Pressure|Vapor or sublimation pressure"
    "|(Mass|Amount) density|(Molar|Specific) volume"
)
_ROLES = {"Variable": "Var", "Constraint": "Constraint", "Property": "Prop"}  # and in short
Point = dict[str, float]


class Series(NamedTuple):
    """One variable, constraint or property of a data set. A row without it holds NaN."""

    title: str
    unit: Unit
    phase: str
    compound: str
    values: np.ndarray


class DataSet(NamedTuple):
    compounds: tuple[str, ...]
    titles: list[str]
    properties: list[str]
    parts: dict[str, list[dict[str, Series]]]  # for each kind, the series that make a table of it
    fault: str  # why it cannot be used, which matters only if it is wanted


def read_thermoml(text: str, reading: Reading) -> pd.DataFrame:
    if reading.columns or reading.given:
        reading.warn("ThermoML says what its columns are, so columns and given were not used")
    synonyms, formulas, sets = _parse(text)
    binaries = [data for data in sets if len(data.compounds) == 2 and any(data.parts.values())]
    offered = [data for data in binaries if not data.fault or reading.system]
    if not offered:
        raise _lack(sets, "densities or vapour-liquid equilibria of a binary")
    pairs = list(dict.fromkeys((data.compounds[0], data.compounds[1]) for data in offered))
    pair = choose_system(pairs, reading, synonyms)
    first, second = (molar_mass(formulas.get(name, "")) for name in pair)
    reading.molar_masses = reading.molar_masses or ((first, second) if first and second else None)
    own = [data for data in sets if {*data.compounds} <= {*pair}]
    others = [data for data in sets if not {*data.compounds} <= {*pair}]
    reading.leave_out("other systems:", (" + ".join(data.compounds) for data in others))
    faulty = [
        data for data in (own if reading.system else own + binaries) if any(data.parts.values())
    ]
    reading.leave_out("as faulty:", filter(None, (data.fault for data in faulty)), warn=True)
    table = _measurements(own, pair, reading)
    table.attrs["components"] = pair
    return table


def molar_mass(formula: str) -> float | None:
    """In g/mol. The point in C2H4KO2.5 is a decimal one, but that in CuSO4.5H2O joins on water."""
    from molmass import Formula, FormulaError

    parts, atom = [(formula, "1")], r"([A-Z][a-z]?)(\d+(?:\.\d+)?)?"
    if hydrate := re.fullmatch(r"([^.·*]+)[.·*](\d+(?:\.\d+)?)?H2O", formula):
        parts = [(hydrate[1], "1"), ("H2O", hydrate[2])]
    elif re.search(r"\.\d", formula):
        parts = re.findall(atom, formula)
        if len(dict(parts)) < len(parts) or not re.fullmatch(f"(?:{atom})+", formula):
            return None
    try:
        return sum(Formula(part).mass * float(count or 1) for part, count in parts) or None
    except FormulaError:
        return None


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _identities(element: Element) -> list[tuple[str, str]]:
    """A compound may have several numbers, and be referred to by any. The file's own come first."""
    paths = ["RegNum/nOrgNum", "nCompIndex", "RegNum/*"]
    return [(e.tag, e.text.strip()) for path in paths for e in element.findall(path) if e.text]


def _name(element: Element, names: dict[tuple[str, str], str]) -> str:
    return next((names[key] for key in _identities(element) if key in names), "")


def _parse(text: str) -> tuple[dict[str, list[str]], dict[str, str], list[DataSet]]:
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ParseError, DefusedXmlException) as error:
        raise FileFormatError(f"the XML is damaged or unsafe ({error}). Fetch it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise FileFormatError(f"<{root.tag}> is not ThermoML. Save the table as CSV or xlsx.")
    synonyms, formulas, names = {}, {}, {}  # type: ignore[var-annotated]
    for number, element in enumerate(root.findall("Compound"), 1):
        tags = ["sCommonName", "sIUPACName", "sFormulaMolec", "sStandardInChIKey"]
        known = [e.text.strip() for tag in tags for e in element.findall(tag) if e.text]
        name = known[0] if known else "compound"
        name += f" #{number}" if name in synonyms or not known else ""
        synonyms[name], formulas[name] = known, _text(element, "sFormulaMolec")
        names |= dict.fromkeys(_identities(element), name)
    elements = enumerate(root.findall("PureOrMixtureData"), 1)
    return synonyms, formulas, [_data_set(number, element, names) for number, element in elements]


def _data_set(number: int, element: Element, names: dict[tuple[str, str], str]) -> DataSet:
    listed = [_name(component, names) for component in element.findall("Component")]
    faults = [] if all(listed) else [f"data set {number} names a compound that is not listed"]
    rows = element.findall("NumValues")
    texts: dict[tuple[str, str], list[str]] = defaultdict(lambda: [""] * len(rows))
    for index, row in enumerate(rows):
        for value in row:
            short = "Var" if value.tag == "VariableValue" else "Prop"
            texts[short, _text(value, f"n{short}Number")][index] = _text(value, f"n{short}Value")
    series, titles = [], defaultdict(list)
    phases = {(e.text or "").strip() for e in element.findall("PhaseID/ePhase")}
    for tag, short in _ROLES.items():
        for part in element.findall(tag):
            title = _text(part, ".//ePropName") or _text(part, f".//{tag}Type/*")
            titles[tag].append(title)
            phases.add(phase := _text(part, f".//e{short}Phase"))
            if not (unit := _unit(title)) or _text(part, "ePresentation") not in (
                "",
                "Direct value, X",
            ):
                continue
            given = texts[short, _text(part, f"n{short}Number")]
            given = [_text(part, "nConstraintValue")] * len(rows) if tag == "Constraint" else given
            values = np.array([_value(text, unit) for text in given])
            for index in np.flatnonzero(np.isinf(values))[:1]:
                place = f"data set {number}, row {index + 1}, {title}"
                faults.append(f"{place}: {given[index][:40]!r} is not a possible value")
            owner = next((e for e in part if e.tag in (f"{tag}ID", "Property-MethodID")), part)
            series.append(Series(title, unit, phase, _name(owner, names), values))
    compounds = tuple(name for name in dict.fromkeys([*names.values(), ""]) if name in listed)
    parts = _parts(series, titles["Property"], phases - {""}, len(compounds))
    return DataSet(
        compounds, sum(titles.values(), []), titles["Property"], parts, "".join(faults[:1])
    )


def _unit(title: str) -> Unit | None:
    name, _, unit = title.partition(",")
    if name in _BASES:
        return Unit("x", _BASES[name])
    return parse_unit(unit) if _MEASURES.fullmatch(name) else None


def _value(text: str, unit: Unit) -> float:
    """NaN where only a limit is given, and infinity for what is impossible."""
    try:
        value = float(text or "nan")
    except ValueError:
        return math.inf
    is_low = value < 0 if unit.quantity == "x" else value <= 0 and unit.quantity != "p"
    return math.inf if is_low or (value > 1 and "fraction" in unit.target) else value


def _parts(series: list[Series], properties: list[str], phases: set[str], count: int) -> dict:
    """The series that give each column: of each fluid's density, and of a binary's equilibria."""

    def sources(density: Series | None) -> dict[str, Series]:
        found = {own.unit.quantity: own for own in series if own.unit.quantity in ("T", "p")}
        for own in (own for own in series if own.unit.quantity == "x" and own.compound):
            if density and len(phases) > 1 and own.phase not in ("", density.phase):
                continue
            key = "y1" if own.phase in vapours and not density else "x1"
            if "fraction" in own.unit.target or key not in found:
                found[key] = own
        return found | ({"rho": density} if density else {})

    vapours = {phase for phase in phases if phase.startswith(("Gas", "Fluid (supercritical"))}
    is_of_state = any(unit.quantity != "rho" for unit in filter(None, map(_unit, properties)))
    boils = any(title.startswith(("Vapor or", "Boiling")) for title in properties)
    has_both = vapours and "Liquid" in phases and is_of_state
    has_equilibria = count == 2 and (has_both or boils) and phases <= {"Liquid", *vapours}
    fluid = [own for own in series if not own.phase.startswith(("Crystal", "Glass"))]
    densities = [sources(own) for own in fluid if own.unit.quantity == "rho"]
    return {"densities": densities, "equilibria": [sources(None)] if has_equilibria else []}


def _lack(sets: list[DataSet], what: str) -> FileFormatError:
    for data in (data for data in sets if data.fault):
        return FileFormatError(f"{data.fault}. Correct it.")
    held = (f"{name} ({len(s.compounds)}-component)" for s in sets for name in s.properties)
    return FileFormatError(
        f"no {what}. The file holds: {'; '.join(dict.fromkeys(held)) or 'no data'}."
    )


def _place(series: Series, pair: Pair) -> int:
    return 2 if series.compound == pair[1] else 1


def _points(data: DataSet, sources: dict[str, Series], pair: Pair, reading: Reading) -> list[Point]:
    """A data set's rows in SI units."""
    table = pd.DataFrame(index=range(max((len(own.values) for own in sources.values()), default=0)))
    table["x1"] = float(data.compounds[0] == pair[0]) if len(data.compounds) == 1 else math.nan
    for key, own in sources.items():
        values = own.values * own.unit.factor + own.unit.offset
        x1, what = table["x1"].to_numpy(), repr(own.title)
        table[key] = converted(values, own.unit, _place(own, pair), x1, pair, reading, what)
    return [{k: v for k, v in row.items() if not math.isnan(v)} for row in table.to_dict("records")]


def _join(points: list[Point]) -> list[Point]:
    """Pair rows that each lack one of T, p, x and y, and agree on the two that they share."""
    joined: list[Point] = []
    waiting: dict[object, deque[Point]] = defaultdict(deque)
    for point in points:
        missing = [key for key in ("T", "p", "x1", "y1") if key not in point]
        offers = [key for key in ("T", "p", "x1", "y1") if key in point and len(missing) == 1]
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


def _measurements(sets: list[DataSet], pair: Pair, reading: Reading) -> pd.DataFrame:
    tables, used = {}, {}
    for kind, extra in KINDS.items():
        group = "densities" if kind == "densities" else "equilibria"
        used[kind] = [(data, own) for data in sets if not data.fault for own in data.parts[group]]
        points = [point for data, own in used[kind] for point in _points(data, own, pair, reading)]
        rows = points if kind == "densities" else _join(points)
        tables[kind] = pd.DataFrame(rows, columns=["T", "p", "x1", *extra], dtype=float)
    held = [k for k, table in tables.items() if table.dropna().x1.between(0, 1, "neither").any()]
    if (kind := reading.kind or "".join(held[:1])) not in held:
        what = f"{kind or 'measurements'} of {pair[0]} + {pair[1]} that give temperature, pressure"
        raise _lack(sets, f"{what} and a mole or mass fraction, molality or ratio together")
    if not reading.kind and kind == "densities" and held[1:]:
        reading.warn(f"read the densities; for the file's equilibria, {reading.cure(kind=held[1])}")
    table = tables[kind]
    read = [(key, own) for _, part in used[kind] for key, own in part.items() if key in table]
    for key, own in read:
        unit = own.unit._replace(quantity="y") if key == "y1" else own.unit
        reading.note(own.title, meaning(unit, _place(own, pair), pair))
    titles = {own.title for _, own in read}
    reading.leave_out("columns", (repr(t) for data in sets for t in data.titles if t not in titles))
    if incomplete := int(table.isna().any(axis=1).sum()):
        lacking = " or ".join(table.columns[table.isna().any()])
        lacking += f"; to read them all, {reading.cure(kind='bubble points')}" * (lacking == "y1")
        reading.leave_out(f"{incomplete} of {len(table)} {kind}, which lack", [lacking], warn=True)
    return table.dropna()
