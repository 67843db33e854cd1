"""Densities, tie lines and bubble points of one binary from a NIST ThermoML file."""

import math
from collections import defaultdict, deque

import numpy as np
import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account, composition_line, measure_line
from mixlib.readers.thermoml.data_sets import QUANTITIES, DataSet, Series, molar_mass, parse
from mixlib.readers.words.compositions import Masses, molar_density, mole_fraction
from mixlib.readers.words.systems import Pair, choose_system
from mixlib.readers.words.units import parse_unit

_STATE = ("T", "p", "x1", "y1")
_COLUMNS = {
    "densities": ["T", "p", "x1", "rho"],
    "tie lines": ["T", "p", "x1", "y1"],
    "bubble points": ["T", "p", "x1"],
}
Point = dict[str, float]


def read_thermoml(
    text: str, masses: Masses, system: Pair | None, kind: str | None, account: Account
) -> tuple[pd.DataFrame, Pair, Masses]:
    """The chosen system's measurements, its names and its molar masses."""
    compounds, sets = parse(text)
    binaries = [s for s in sets if len(s.compounds) == 2 and _is_useful(s)]
    sound = [s for s in binaries if not s.fault]
    if not sound:
        _refuse_faulty(binaries)
        raise FileFormatError(
            f"no densities or vapour-liquid equilibria of a binary. {_held(sets)}"
        )
    offered = [s for s in binaries if all(s.compounds)] if system else sound
    pairs = list(dict.fromkeys((s.compounds[0], s.compounds[1]) for s in offered))
    pair = choose_system(pairs, system, {name: c.synonyms for name, c in compounds.items()})
    if not masses:
        first, second = (molar_mass(compounds[name].formula) for name in pair)
        masses = (first, second) if first and second else None
    own = [s for s in sets if {*s.compounds} <= {*pair}]
    others = [s for s in sets if not {*s.compounds} <= {*pair}]
    account.leave_out("other systems:", (" + ".join(s.compounds) for s in others))
    for data in binaries if not system else ():
        if data.fault and not {*data.compounds} <= {*pair}:
            account.doubt(f"read {' + '.join(pair)}, the only sound system; in {data.fault}")
    return _measurements(own, pair, masses, kind, account), pair, masses


def _is_useful(data: DataSet) -> bool:
    return _has_densities(data) or _has_equilibria(data)


def _refuse_faulty(sets: list[DataSet]) -> None:
    for data in sets:
        if data.fault:
            raise FileFormatError(f"{data.fault}. Correct it.")


def _held(sets: list[DataSet]) -> str:
    held = (f"{name} ({len(s.compounds)}-component)" for s in sets for name in s.properties)
    return f"The file holds: {'; '.join(dict.fromkeys(held)) or 'no data'}."


def _has_densities(data: DataSet) -> bool:
    return any(_is_density(series) for series in data.series)


def _is_density(series: Series) -> bool:
    return series.quantity == "rho" and not series.phase.startswith(("Crystal", "Glass"))


def _has_equilibria(data: DataSet) -> bool:
    measured = {QUANTITIES.get(title.partition(",")[0]) for title in data.properties}
    boils = any(title.startswith(("Vapor or", "Boiling")) for title in data.properties)
    two_phases = data.phases == {"Liquid", "Gas"} and bool(measured & {"T", "p", "x"})
    return two_phases or (boils and data.phases <= {"Liquid", "Gas"})


def _sources(data: DataSet, density: Series | None, pair: Pair) -> dict[str, Series]:
    """The series that gives each column: of one density, or else of the set's equilibria."""
    sources: dict[str, Series] = {}
    for series in data.series:
        if series.quantity in ("T", "p"):
            sources[series.quantity] = series
        elif series.quantity == "x" and series.compound in pair:
            if density and len(data.phases) > 1 and series.phase not in ("", density.phase):
                continue
            key = "y1" if series.phase == "Gas" and not density else "x1"
            if series.basis.is_fraction or key not in sources:
                sources[key] = series
    return sources | ({"rho": density} if density else {})


def _points(data: DataSet, sources: dict[str, Series], pair: Pair, masses: Masses) -> list[Point]:
    """A data set's rows in SI units."""
    columns = {}
    if len(data.compounds) == 1:
        columns["x1"] = np.full(len(data.series[0].values), float(data.compounds[0] == pair[0]))
    for key, series in sources.items():
        what = f"{series.title!r} in data set {data.number}"
        if series.quantity == "x":
            second = series.compound == pair[1]
            columns[key] = mole_fraction(series.values, second, series.basis, masses, what)
            continue
        if not (unit := parse_unit(series.title.partition(",")[2], series.quantity)):
            raise FileFormatError(f"{what} has no known unit. Restore ThermoML's own wording.")
        values = series.values * unit.factor + unit.offset
        if key == "rho":
            values = molar_density(values, unit, columns.get("x1", 0 * values), masses, what)
        columns[key] = values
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
    sets: list[DataSet], pair: Pair, masses: Masses, kind: str | None, account: Account
) -> pd.DataFrame:
    densities = [
        (data, _sources(data, series, pair))
        for data in sets
        for series in data.series
        if _is_density(series)
    ]
    boiling = [data for data in sets if len(data.compounds) == 2 and _has_equilibria(data)]
    equilibria = [(data, _sources(data, None, pair)) for data in boiling]

    def points(parts: list[tuple[DataSet, dict[str, Series]]]) -> list[Point]:
        return [
            row for d, sources in parts if not d.fault for row in _points(d, sources, pair, masses)
        ]

    rows = {"densities": points(densities)}
    rows["tie lines"] = rows["bubble points"] = _join(points(equilibria))
    tables = {k: pd.DataFrame(rows[k], columns=_COLUMNS[k], dtype=float) for k in _COLUMNS}
    held = [k for k, table in tables.items() if table.dropna().x1.between(0, 1, "neither").any()]
    if not held or (kind and kind not in held):
        _refuse_faulty(sets)
        raise FileFormatError(
            f"no {kind or 'measurements'} of {pair[0]} + {pair[1]} that give temperature, pressure "
            f"and a mole or mass fraction, molality or ratio together. {_held(sets)}"
        )
    if not kind and held[0] == "densities" and held[1:]:
        account.doubt(f"read the densities; pass kind={held[1]!r} for the file's equilibria")
    chosen = kind or held[0]
    used = densities if chosen == "densities" else equilibria
    _give_account(sets, used, _COLUMNS[chosen], pair, account)
    for data in (data for data in sets if data.fault and _is_useful(data)):
        is_wanted = not kind or any(data is other for other, _ in used)
        account.leave_out("as faulty:", [data.fault], warn=is_wanted)
    table = tables[chosen]
    if incomplete := int(table.isna().any(axis=1).sum()):
        lacking = " or ".join(table.columns[table.isna().any()])
        lacking += "; kind='bubble points' reads them all" if lacking == "y1" else ""
        account.leave_out(f"{incomplete} of {len(table)} {chosen}, which lack", [lacking], True)
    return table.dropna()


def _give_account(
    sets: list[DataSet],
    used: list[tuple[DataSet, dict[str, Series]]],
    columns: list[str],
    pair: Pair,
    account: Account,
) -> None:
    read = set()
    for data, sources in used:
        for key, series in sources.items() if not data.fault else ():
            if key not in columns:
                continue
            read.add(series.title)
            if series.quantity == "x":
                place = pair.index(series.compound) + 1
                account.read(series.title, composition_line(key[0], series.basis, place, pair))
            elif unit := parse_unit(series.title.partition(",")[2], series.quantity):
                account.read(series.title, measure_line(unit))
    titles = (series.title for data in sets for series in data.series)
    account.leave_out("columns", (repr(title) for title in titles if title not in read))
