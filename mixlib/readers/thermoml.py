"""Densities, tie lines and bubble points of one binary from a NIST ThermoML file."""

import re
from collections import defaultdict, deque
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np
import pandas as pd
from defusedxml import DefusedXmlException, ElementTree

from mixlib.errors import FileFormatError
from mixlib.readers import headers
from mixlib.readers.account import KINDS, Reading
from mixlib.readers.headers import Unit
from mixlib.readers.headings import choose_system
from mixlib.readers.values import converted, meaning

_BASES = {
    "Mole fraction": headers.MOLE,
    "Mass fraction": headers.MASS,
    "Molality": headers.MOLALITY,
    "Amount ratio of solute to solvent": headers.MOLE_RATIO,
    "Mass ratio of solute to solvent": headers.MASS_RATIO,
    "Ratio of amount of solute to mass of solution": headers.PER_MASS,
}
_MEASURES = re.compile(
    "Temperature|Boiling temperature at pressure P|Pressure|Vapor or sublimation pressure"
    "|(Mass|Amount) density|(Molar|Specific) volume"
)
_ROLES = {"Variable": "Var", "Constraint": "Constraint", "Property": "Prop"}  # and in short


class Series(NamedTuple):
    """One variable, constraint or property of a data set. A row without it holds NaN."""

    title: str
    unit: Unit
    phase: str
    compound: str
    values: np.ndarray


class DataSet:
    def __init__(self, number: int, element: Element, names: dict[object, str]) -> None:
        listed = [_name(component, names) for component in element.findall("Component")]
        self.compounds = tuple(dict.fromkeys(n for n in [*names.values(), ""] if n in listed))
        # Why it cannot be used, which matters only if it is wanted
        self.fault = "" if all(listed) else f"data set {number} names a compound that is not listed"
        rows = element.findall("NumValues")
        texts: dict[tuple[str, str], list[str]] = defaultdict(lambda: [""] * len(rows))
        for index, row in enumerate(rows):
            for value in row:
                short = _ROLES.get(value.tag.removesuffix("Value"), "")
                series = short, _text(value, f"n{short}Number")
                texts[series][index] = _text(value, f"n{short}Value")
        self.titles: dict[str, str] = {}  # and their roles
        self.series: list[Series] = []
        self.phases = {_text(part, "ePhase") for part in element.findall("PhaseID")}
        for part in (part for part in element if part.tag in _ROLES):
            role, short = part.tag, _ROLES[part.tag]
            title = _text(part, ".//ePropName") or _text(part, f".//{role}Type/*")
            self.titles[title] = "Property" if self.titles.get(title) == "Property" else role
            self.phases.add(phase := _text(part, f".//e{short}Phase"))
            if (unit := _unit(title)) and _text(part, "ePresentation") in ("", "Direct value, X"):
                given = texts[short, _text(part, f"n{short}Number")]
                given = [_text(part, "nConstraintValue")] * len(rows) if role == short else given
                values = np.array([_value(text, unit) for text in given])
                for index in np.flatnonzero(np.isinf(values))[:1]:
                    place = f"data set {number}, row {index + 1}, {title}"
                    self.fault = f"{place}: {given[index][:40]!r} is not a possible value"
                owner = next((e for e in part if e.tag in (f"{role}ID", "Property-MethodID")), part)
                self.series.append(Series(title, unit, phase, _name(owner, names), values))
        self.properties = [title for title, role in self.titles.items() if role == "Property"]
        self.phases.discard("")
        self.vapours = {p for p in self.phases if p.startswith(("Gas", "Fluid (supercritical"))}

    def parts(self, kind: str) -> list[dict[str, Series]]:
        """The series that give each column: of each fluid's density, or of the equilibria."""
        if kind == "densities":
            fluid = [own for own in self.series if not own.phase.startswith(("Crystal", "Glass"))]
            densities = [own for own in fluid if own.unit.quantity == "rho"]
            return [self._sources(own) | {"rho": own} for own in densities]
        is_of_state = any(u.quantity != "rho" for u in filter(None, map(_unit, self.properties)))
        boils = any(title.startswith(("Vapor or", "Boiling")) for title in self.properties)
        has_both = boils or (self.vapours and "Liquid" in self.phases and is_of_state)
        has_no_other = len(self.compounds) == 2 and self.phases - self.vapours <= {"Liquid"}
        return [self._sources(None)] if has_both and has_no_other else []

    def _sources(self, density: Series | None) -> dict[str, Series]:
        found = {own.unit.quantity: own for own in self.series if own.unit.quantity in "Tp"}
        for own in (own for own in self.series if own.unit.quantity == "x" and own.compound):
            key = "y1" if own.phase in self.vapours and not density else "x1"
            is_its_phase = not density or len(self.phases) < 2 or own.phase in ("", density.phase)
            if is_its_phase and ("fraction" in own.unit.target or key not in found):
                found[key] = own
        return found


def read_thermoml(text: str, reading: Reading) -> pd.DataFrame:
    if reading.columns or reading.given:
        reading.warn("ThermoML says what its columns are, so columns and given were not used")
    synonyms, formulas, sets = _parse(text)
    usable = [data for data in sets if any(map(data.parts, KINDS))]
    binaries = [data for data in usable if len(data.compounds) == 2]
    offered = [(d.compounds[0], d.compounds[1]) for d in binaries if not d.fault or reading.system]
    if not offered:
        raise _lack(sets, "densities or vapour-liquid equilibria of a binary")
    reading.names = pair = choose_system(list(dict.fromkeys(offered)), reading, synonyms)
    first, second = (molar_mass(formulas.get(name, "")) for name in pair)
    reading.molar_masses = reading.molar_masses or ((first, second) if first and second else None)
    own = [data for data in sets if {*data.compounds} <= {*pair}]
    reading.leave_out("other systems:", (" + ".join(d.compounds) for d in sets if d not in own))
    wanted = [data for data in usable if data in own or data in binaries and not reading.system]
    reading.leave_out("as faulty:", (data.fault for data in wanted if data.fault), warn=True)
    return _measurements(own, reading)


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


def _name(element: Element, names: dict[object, str]) -> str:
    return next((names[key] for key in _identities(element) if key in names), "")


def _parse(text: str) -> tuple[dict[str, list[str]], dict[str, str], list[DataSet]]:
    """Each compound's names and formula, and the data sets."""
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
    return synonyms, formulas, [DataSet(number, element, names) for number, element in elements]


def _unit(title: str) -> Unit | None:
    name, _, unit = title.partition(",")
    if name in _BASES:
        return Unit("x", _BASES[name])
    return headers.parse_unit(unit) if _MEASURES.fullmatch(name) else None


def _value(text: str, unit: Unit) -> float:
    """NaN where only a limit is given, and infinity for what is impossible."""
    try:
        value = float(text or "nan")
    except ValueError:
        return np.inf
    is_low = value < 0 if unit.quantity == "x" else value <= 0 and unit.quantity != "p"
    return np.inf if is_low or (value > 1 and "fraction" in unit.target) else value * unit.factor


def _lack(sets: list[DataSet], what: str) -> FileFormatError:
    for data in (data for data in sets if data.fault):
        return FileFormatError(f"{data.fault}. Correct it.")
    held = {f"{name} ({len(s.compounds)}-component)" for s in sets for name in s.properties}
    return FileFormatError(f"no {what}. The file holds: {'; '.join(sorted(held)) or 'no data'}.")


def _place(compound: str, reading: Reading) -> int:
    return 2 if compound == reading.names[1] else 1


def _points(data: DataSet, sources: dict[str, Series], reading: Reading) -> list[dict[str, float]]:
    """A data set's rows in SI units."""
    pure = 2.0 - _place(data.compounds[0], reading) if len(data.compounds) == 1 else np.nan
    table: dict[str, Any] = {"x1": pure}
    for key, (title, unit, _, compound, values) in sources.items():
        place = _place(compound, reading)
        table[key] = converted(values, unit, place, table["x1"], reading, repr(title))
    rows = pd.DataFrame(table).to_dict("records") if sources else []
    return [{key: value for key, value in row.items() if value == value} for row in rows]


def _join(points: list[dict[str, float]]) -> list[dict[str, float]]:
    """Pair rows that each lack one of T, p, x and y, and agree on the two that they share."""
    joined = []
    waiting: dict[object, deque[dict[str, float]]] = defaultdict(deque)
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


def _measurements(sets: list[DataSet], reading: Reading) -> pd.DataFrame:
    tables, used = {}, {}
    for kind, extra in KINDS.items():
        used[kind] = [(data, own) for data in sets if not data.fault for own in data.parts(kind)]
        points = [point for data, own in used[kind] for point in _points(data, own, reading)]
        rows = points if kind == "densities" else _join(points)
        tables[kind] = pd.DataFrame(rows, columns=["T", "p", "x1", *extra], dtype=float)
    held = [k for k, table in tables.items() if table.dropna().x1.between(0, 1, "neither").any()]
    if (kind := reading.kind or "".join(held[:1])) not in held:
        state = "temperature, pressure and a mole or mass fraction, molality or ratio together"
        raise _lack(sets, f"{kind or 'data'} of {' + '.join(reading.names)} that give {state}")
    if not reading.kind and kind == "densities" and held[1:]:
        reading.warn(f"read the densities; for the file's equilibria, {reading.cure(kind=held[1])}")
    table = tables[kind]
    read = [(key, own) for _, part in used[kind] for key, own in part.items() if key in table]
    for key, own in read:
        unit = own.unit._replace(quantity="y") if key == "y1" else own.unit
        reading.note(own.title, meaning(unit, _place(own.compound, reading), reading.names))
    titles = {own.title for _, own in read}
    reading.leave_out("columns", (repr(t) for data in sets for t in data.titles if t not in titles))
    if incomplete := table.isna().any(axis=1).sum():
        lacking = " or ".join(table.columns[table.isna().any()])
        lacking += f"; to read them all, {reading.cure(kind='bubble points')}" * (lacking == "y1")
        reading.leave_out(f"{incomplete} of {len(table)} {kind}, which lack", [lacking], warn=True)
    return table.dropna()
