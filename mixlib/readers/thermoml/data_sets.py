"""The compounds and data sets of a NIST ThermoML file, as they stand in it."""

import math
import re
from collections import defaultdict
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np
from defusedxml import DefusedXmlException, ElementTree

from mixlib.errors import FileFormatError
from mixlib.readers.words.compositions import Basis

BASES = {
    "Mole fraction": Basis.MOLE_FRACTION,
    "Mass fraction": Basis.MASS_FRACTION,
    "Molality": Basis.MOLALITY,
    "Amount ratio of solute to solvent": Basis.MOLE_RATIO,
    "Mass ratio of solute to solvent": Basis.MASS_RATIO,
    "Ratio of amount of solute to mass of solution": Basis.AMOUNT_PER_MASS,
}
QUANTITIES = {
    **dict.fromkeys(["Temperature", "Boiling temperature at pressure P"], "T"),
    **dict.fromkeys(["Pressure", "Vapor or sublimation pressure"], "p"),
    **dict.fromkeys(["Mass density", "Amount density", "Molar volume", "Specific volume"], "rho"),
    **dict.fromkeys(BASES, "x"),
}
_ROLES = {
    "Variable": "Var",
    "Constraint": "Constraint",
    "Property": "Prop",
}  # with their short tags
_ATOMS = r"([A-Z][a-z]?)(\d+(?:\.\d+)?)?"
Identity = tuple[str, str]  # a kind of number, such as nCASRNum, and the number


class Compound(NamedTuple):
    name: str
    synonyms: list[str]
    formula: str


class Series(NamedTuple):
    """One variable, constraint or property of a data set. A row without it holds NaN."""

    title: str
    quantity: str  # "" for one that we do not use
    phase: str
    compound: str
    values: np.ndarray

    @property
    def basis(self) -> Basis:
        return BASES[self.title.partition(",")[0]]


class DataSet(NamedTuple):
    number: int
    compounds: list[str]
    phases: set[str]
    series: list[Series]
    properties: list[str]
    fault: str  # why it cannot be used, which matters only if it is wanted


def parse(text: str) -> tuple[dict[str, Compound], list[DataSet]]:
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ParseError, DefusedXmlException) as error:
        raise FileFormatError(f"the XML is damaged or unsafe ({error}). Fetch it again.") from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise FileFormatError(f"<{root.tag}> is not ThermoML. Save the table as CSV or xlsx.")
    compounds: dict[str, Compound] = {}
    names: dict[Identity, str] = {}
    for element in root.findall("Compound"):
        tags = ["sCommonName", "sIUPACName", "sFormulaMolec", "sStandardInChIKey"]
        known = [e.text.strip() for tag in tags for e in element.findall(tag) if e.text]
        identities = _identities(element)
        name = known[0] if known else "compound"
        if name in compounds or not known:
            name += f" #{identities[0][1] if identities else len(compounds) + 1}"
        compounds[name] = Compound(name, known, _text(element, "sFormulaMolec"))
        names |= dict.fromkeys(identities, name)
    elements = enumerate(root.findall("PureOrMixtureData"), 1)
    return compounds, [_data_set(number, element, names) for number, element in elements]


def molar_mass(formula: str) -> float | None:
    """In g/mol. The point in C2H4KO2.5 is a decimal one, but that in CuSO4.5H2O joins on water."""
    from molmass import Formula, FormulaError

    parts = [(formula, "1")]
    if hydrate := re.fullmatch(r"([^.·*]+)[.·*](\d+(?:\.\d+)?)?H2O", formula):
        parts = [(hydrate[1], "1"), ("H2O", hydrate[2])]
    elif re.search(r"\.\d", formula):
        parts = re.findall(_ATOMS, formula)
        each_once = len({symbol for symbol, _ in parts}) == len(parts)
        if not (each_once and re.fullmatch(f"(?:{_ATOMS})+", formula)):
            return None
    try:
        return sum(Formula(part).mass * float(count or 1) for part, count in parts) or None
    except FormulaError:
        return None


def _text(element: Element, path: str) -> str:
    return (element.findtext(path) or "").strip()


def _identities(element: Element) -> list[Identity]:
    """A compound may have several numbers, and be referred to by any. The file's own come first."""
    paths = ["RegNum/nOrgNum", "nCompIndex", "RegNum/nCASRNum"]
    found = [e for path in paths for e in element.findall(path)] or element.findall("RegNum/*")
    return [(e.tag, e.text.strip()) for e in found if e.text]


def _name(element: Element, names: dict[Identity, str]) -> str:
    return next((names[key] for key in _identities(element) if key in names), "")


def _data_set(number: int, element: Element, names: dict[Identity, str]) -> DataSet:
    listed = [_name(component, names) for component in element.findall("Component")]
    faults = (
        [] if all(listed) else [f"data set {number} names a compound that the file does not list"]
    )
    rows = element.findall("NumValues")
    texts: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for index, row in enumerate(rows):
        for value in row:
            short = "Var" if value.tag == "VariableValue" else "Prop"
            texts[short, _text(value, f"n{short}Number")][index] = _text(value, f"n{short}Value")
    series, properties = [], []
    for tag, short in _ROLES.items():
        for part in element.findall(tag):
            title = _text(part, ".//ePropName") or _text(part, f".//{tag}Type/*")
            properties += [title] if tag == "Property" else []
            direct = _text(part, "ePresentation") in ("", "Direct value, X")
            quantity = QUANTITIES.get(title.partition(",")[0], "") if direct else ""
            given = texts[short, _text(part, f"n{short}Number")]
            if tag == "Constraint":
                given = dict.fromkeys(range(len(rows)), _text(part, "nConstraintValue"))
            values = np.full(len(rows), np.nan)
            for index, text in given.items() if quantity else ():
                try:
                    values[index] = _value(text, quantity, title)
                except ValueError:
                    place = f"data set {number}, row {index + 1}, {title}"
                    faults.append(f"{place}: {text[:40]!r} is not a possible value")
            owner = next((e for e in part if e.tag in (f"{tag}ID", "Property-MethodID")), part)
            phase = _text(part, f".//e{short}Phase")
            series.append(Series(title, quantity, phase, _name(owner, names), values))
    phases = {(e.text or "").strip() for e in element.findall("PhaseID/ePhase")}
    phases = (phases | {s.phase for s in series}) - {""}
    compounds = [name for name in dict.fromkeys([*names.values(), ""]) if name in listed]
    return DataSet(number, compounds, phases, series, properties, faults[0] if faults else "")


def _value(text: str, quantity: str, title: str) -> float:
    if not text:  # only a limit is given
        return math.nan
    value = float(text)
    if quantity == "x":
        possible = 0 <= value <= (1 if "fraction" in title else math.inf)
    else:
        possible = value > 0 or quantity == "p"
    if not (possible and math.isfinite(value)):
        raise ValueError(text)
    return value
