"""Whatever is not read must not change what the numbers mean: rows' labels, remarks and columns.

Prose is not interpreted. A short list of words brings a refusal, unless the header agrees.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.fluid_table import look_up
from mixlib.readers.account import Pair, Reading
from mixlib.readers.headers import DERIVED, Column, clear, parse_header, parse_unit, unit_in
from mixlib.readers.headings import UNNAMED, place_of
from mixlib.readers.layouts import Block, Remark

GAUGE = re.compile(r"(?i)(?<!not )\bgau?ge\b|\b(bar|psi|[km]pa) ?\(?g\b(?![/·])|overpressure")
# Not after a number, as in "0.02 wt% of water"
_BASIS = re.compile(
    r"(?i)(?<![\w.%])(?<!\d )(?<!\d, )(?:(?:mass|weight|wt|vol(?:ume)?|mole?)[ .-]*(?:fractions?(?! pur)|%"
    r"|per ?cent)|(?<!prepared )by (?:mass|weight|volume)|w/w|v/v|molalit(?:y|ies)|%|per ?cent|ppm|‰)"
    r"|mol/kg"
)
_POWER = re.compile(
    r"(?i)(?<![\d.])(?<![\d.] )[×*/] ?10(\^|0)|\b[xyw]\d? ?[×*/x] ?1(0\^|00|e)|\b(by|in|of) 1(0\^|00+\b(?!\.\d| ?\w))"
    r"|(?<![\w.×*])(?<![×*x] )(10\^-?\d|100+) ?[*×·]? ?([xyw]\d?|ρ|rho)\b|hundredths|thousandths|minus 10"
)
_SECOND = re.compile(r"(?i)1 ?- ?[xw]\b|\b[xw] ?= ?[xw]2|of (the second|component 2)")
_OTHER_EQUILIBRIA = re.compile(r"(?i)liquid[ -]+liquid|\b(LLE|SLE)\b|solid[ -]+liquid")
_NO_DATA = re.compile(  # the whole label of a row that is no measurement
    r"(?i)\W*(?:(?P<summaries>mean|average|avg|median|[rm]?sd|st(?:an)?d(?:ard)?\.? ?dev\w*|a[ar]d)"
    r"|(?P<calculations>calc(?:d|ulated)?|fit(?:ted)?|model|predicted|smoothed)"
    r"|(?P<others>(?:two|2)[ -]?phases?|solid|hydrate|LLE|SLE))(?: values?)?\W*"
)
_STATISTIC = re.compile(r"(?i)min(imum)?|max(imum)?|sum|total|range")  # if it opens a row
_IN_LABEL = re.compile(r"(?i)\b(calculated|averages?|reject|discard|exclu|invalid|outlier|ignore)")
_OF_PHASES = re.compile(r"(?i)(phase|kind|type|state|transition)( type)?")
_PHASE = re.compile(
    r"(?i)(?P<vapour>dew.*|dp|vap(ou?r)?|gas|[vg])|(?P<critical>crit.*|cp)|(?P<liquid>bub.*|bp|l"
    r"|(compressed |saturated )?liq(uid)?|fluid|super-?critical|VLE|tie.?lines?|[PT]+XY?|)"
)
# Headers that tell when, how or by whom a row was measured
_RECORD = re.compile(
    r"(?i)(?:[\W_\d]|(?:sample|specimen|batch|serie|replicate|repeat|trial|experiment|measure(?:d|ment)"
    r"|date|time|stamp|session|source|origin|author|paper|citation|literature|publication|journal"
    r"|method|technique|instrument|apparatus|device|sensor|operator|analyst|student|initial|note"
    r"|comment|remark|file|name|isotherm|isobar|supplier|reference|record|index|data|set|unnamed"
    r"|number|no|nr|id|run|lot|ref|doi|lab|by|user|day|year|row|point|cell|vial|test|step|table)s?)+"
)
_OF_IDENTITY = re.compile(r"(?i)carbons|carbon[ _]n|chain|CAS\b|(?-i:M_?[12]\b)")
_OF_STATE = re.compile(r"(?i)(?<![a-z])(d?[tpxyw]|temp\w*|press\w*)(?![a-z])|^\W*\w{0,3}\W*$")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False, "": False}
_SCATTER = {"rho": 3e-3, "p": 5e-2}  # repeats of a measurement agree better than this


class Read(NamedTuple):
    """How a block was read."""

    block: Block
    columns: dict[int, Column]
    places: dict[int, int]  # of each composition's component in the result, from 1
    table: pd.DataFrame


def quantity_of(unit: str) -> str:
    return parsed.quantity if (parsed := parse_unit(unit)) else ""


def _labelled(block: Block, reading: Reading) -> Iterator[tuple[int, str]]:
    """Each text of each column of labels that the user has not ruled on."""
    for index, label in enumerate(block.labels):
        if block.names[index] not in reading.columns or label:
            is_read = clear(label) and index  # "Mean" may stand in the first column
            yield from ((index, text) for text in ([] if is_read else block.words(index)))


def measurements_only(blocks: list[Block], reading: Reading) -> list[Block]:
    """The blocks without rows that are labelled as means, calculated values or other phases."""
    marked = []
    for block in blocks:
        reasons = np.full(len(block.rows), "", object)
        for index, text in _labelled(block, reading):
            is_initials = len(text) < 4 and index and _RECORD.fullmatch(block.labels[index])
            if (match := _NO_DATA.fullmatch(text)) and not is_initials:
                reasons[block.cells[:, index] == text] = match.lastgroup
            elif not index and _STATISTIC.fullmatch(text) and "operator" not in block.labels[0]:
                reasons[block.cells[:, index] == text] = "summaries"
        marked.append(reasons)
    if all(reasons.all() for reasons in marked):  # a table may hold nothing but means
        if any("others" in reasons for reasons in marked):
            raise FileFormatError("every row is labelled as other phases, which are not read.")
        return blocks
    kept = []
    for block, reasons in zip(blocks, marked, strict=True):
        for row in np.flatnonzero(reasons):
            why = reasons[row].replace("others", "other phases")
            reading.leave_out(f"as {why}:", [block.where(row)], warn=True)
        kept.append(block.part(reasons == "") if reasons.any() else block)
    return [block for block in kept if len(block.rows)]


def _is_understood(block: Block, index: int) -> bool:
    """Whether the column says each row's phase, or whether it is a critical point."""
    label = block.labels[index]
    if label.lower() == "critical":
        return all(text.lower() in _TRUTH for text in set(block.cells[:, index]))
    return bool(_OF_PHASES.fullmatch(label)) and all(
        map(_PHASE.fullmatch, set(block.cells[:, index]))
    )


def with_phases(block: Block, table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The table with its critical points marked. A dew point's only composition is the vapour's."""
    table = table.copy()
    for index in (i for i in range(len(block.labels)) if _is_understood(block, i)):
        name, texts = block.names[index], pd.Series(block.cells[:, index].tolist(), table.index)
        phases = texts.map(
            {t: match.lastgroup for t in set(texts) if (match := _PHASE.fullmatch(t))}
        )
        if block.labels[index].lower() == "critical":
            phases = texts.str.lower().map(_TRUTH).map({True: "critical", False: "liquid"})
        if "rho" in table:
            reading.leave_out("columns", [repr(name)])
            states = table[["T", "p", "x1"]].assign(phase=phases).drop_duplicates()
            if states.duplicated(["T", "p", "x1"]).any():
                fault = f"column {name!r} gives one state two phases. To read both,"
                raise reading.refusal(fault, columns={name: None})
            if phases.nunique() > 1:
                reading.warn(
                    f"column {name!r} names several phases, and the rows of each were read"
                )
            continue
        reading.note(name, "what kind of point each row is")
        if (phases == "critical").any() or block.labels[index].lower() == "critical":
            table["critical"] = phases == "critical"
        moved = (phases == "vapour") & (table["y1"].isna() if "y1" in table else True)
        if moved.any() and reading.kind == "bubble points":
            reading.leave_out("as dew points:", map(block.where, np.flatnonzero(moved)), warn=True)
            table = table[~moved]
        elif moved.any():
            reading.warn(f"where column {name!r} marks a dew point, x1 was taken for the vapour's")
            table.loc[moved, "y1"], table.loc[moved, "x1"] = table["x1"], np.nan
    return table


def check(remarks: list[Remark], read: list[Read], names: Pair, reading: Reading) -> None:
    for own in read:
        block = own.block
        texts = [(remark.place, remark.text, False) for remark in remarks]
        for index, text in _labelled(block, reading):
            if index not in own.columns and not _is_understood(block, index):
                texts.append((f"column {block.names[index]!r}", text, True))
        renamed = [name for name in block.names if reading.columns.get(name)]
        texts += [("the header", name, False) for name in renamed if re.search("(?i)dew", name)]
        for place, text, is_label in texts:
            for index in _concerned(text, is_label, own, names):
                if (name := block.names[index]) not in reading.columns:
                    raise reading.refusal(
                        f"{place} says {text[:200]!r}, which may change what column {name!r} "
                        "means. Say what the column holds, as in 'w1', 'x2 (mol%)' or 'y1', and "
                        "start any row that is no such measurement with #. If its header is right,",
                        columns={name: block.labels[index]},
                    )
        for remark in remarks if reading.system and not block.system else ():
            _check_order(remark, own, names, reading)
    _check_columns(read, names, reading)


def _mentions(text: str, names: Pair) -> list[int]:
    """The places of the components that the text names, in its order."""
    words = [word.strip(",.:;(){}") for word in text.split()]
    runs = (" ".join(words[i : i + n]) for i in range(len(words)) for n in (1, 2, 3))
    return list(dict.fromkeys(filter(None, (place_of(run, names) for run in runs if len(run) > 1))))


def _check_order(remark: Remark, own: Read, names: Pair, reading: Reading) -> None:
    """A title may name the system in another order than the user has."""
    by_number = any(own.places[index] and not column.name for index, column in own.columns.items())
    if "+" in remark.text and by_number and _mentions(remark.text, names) == [2, 1]:
        fault = f"{remark.place} names the components in the other order. Say which is the file's"
        cure = f"system: {names[1]} + {names[0]}"
        raise reading.refusal(f"{fault} component 1. If that is {names[1]!r},", given=cure)


def _concerned(text: str, is_label: bool, own: Read, names: Pair) -> Iterator[int]:
    """The columns whose meaning the text may change."""
    columns, first = own.columns, {c.quantity: i for i, c in reversed(own.columns.items())}
    fractions = [first[quantity] for quantity in "xy" if quantity in first]
    result = first.get("rho", first["p"])
    if GAUGE.search(text):
        yield first["p"]
    is_calculated = (match := _NO_DATA.fullmatch(text)) and match.lastgroup == "calculations"
    is_constant = is_label and _NO_DATA.fullmatch(text)  # or its rows would have been left out
    if not is_constant and (
        is_calculated or re.search(r"(?i)\bmean\b", text) or is_label and _IN_LABEL.search(text)
    ):
        yield result
    is_dew = re.search(r"(?i)(?<![a-z])dew", text) and "y" not in first
    if "rho" not in first and (is_dew or _OTHER_EQUILIBRIA.search(text)):
        yield fractions[0]
    if _POWER.search(text) and text not in own.block.labels:
        scaled = [result] if re.search("(?i)ρ|rho|densit", text) else fractions
        yield from (i for i in scaled if columns[i].unit.factor == 1 or i == result)
    # A header or a unit on its own, such as "pressures in bar"
    said = clear(re.sub(r" (is|are)\b", "", text))
    words = text.split() if re.match(r"(?i)units?\b", text) else [text] * (len(text) > 1)
    for unit in filter(None, [said.unit] if said else map(parse_unit, words)):
        if unit.quantity in first and all(column.unit != unit for column in columns.values()):
            yield first[unit.quantity]
    for index in fractions:
        alike = [c.unit for c in columns.values() if c.quantity == columns[index].quantity]
        for phrase in (
            _BASIS.findall(text) if not re.search(r"(?i)\bunc|\bu_?[rc]?\(", text) else ()
        ):
            said = clear(f"x ({phrase})")
            is_scale = said and not re.search("(?i)mass|w|mol", phrase)
            if not (
                said
                and any(
                    (is_scale or u.target == said.unit.target) and said.unit.factor in (1, u.factor)
                    for u in alike
                )
            ):
                yield index
        if not columns[index].name and _is_of_another(
            text, columns[index], own.places[index], names
        ):
            yield index
    if re.search(r"\+.*\(3\)", text) and not own.block.system:
        yield fractions[0]


def _is_of_another(text: str, column: Column, place: int, names: Pair) -> bool:
    """Whether the text may give a fraction to another component than its header does."""
    if _SECOND.search(text) and place == 1 and not (column.number and "1 -" in text):
        return True
    for clause in re.split(r";|\. ", text):
        is_of = re.search(r"(?i)fractions? (\w+ )?of (?!(the )?(component|first))", clause)
        if is_of or re.search(r"(?i)fraction|solute|\b[xyw]\d?\b", clause):
            mentioned = _mentions(clause, names)
            is_open = is_of and (names[place - 1] not in UNNAMED or not column.number)
            if place not in mentioned and (mentioned or is_open):
                return True
    return False


def _check_columns(read: list[Read], names: Pair, reading: Reading) -> None:
    """A column that is left over is ambiguous, unless it is known to do no harm."""
    left: dict[str, list[tuple[Read, int]]] = {}
    for own in read:
        block = own.block
        for index, name in enumerate(block.names):
            is_used = index in own.columns or f"{name} → the system of each row" in reading.meanings
            if not (is_used or _is_understood(block, index)):
                left.setdefault(name, []).append((own, index))
    for name, parts in left.items():
        cells = pd.Series(
            [cell for own, index in parts for cell in own.block.cells[:, index].tolist()]
        )
        own, index = parts[0]
        is_ruled = name in reading.columns and not reading.columns[name]
        if not is_ruled and not all(o.block.is_empty(i) for o, i in parts):
            if why := _ambiguity(own, index, cells, names, reading):
                raise reading.refusal(
                    f"column {name!r} {why} If it does no harm,", columns={name: None}
                )
        reading.leave_out(
            "columns",
            [repr(name)]
            if name and not (name.startswith("column ") and cells.eq("").all())
            else [],
        )
    for own in read if left else ():
        _check_repeats(own, reading)


def _ambiguity(own: Read, index: int, cells: pd.Series, names: Pair, reading: Reading) -> str:
    block, label, labels = own.block, own.block.labels[index], cells.unique()
    column, is_numeric = parse_header(label), block.is_numeric(index)
    unit = column.unit if column else parse_unit(unit_in(label))
    is_bubble = not reading.kind and list(own.table) == ["T", "p", "x1"]
    if DERIVED.search(label) and (not is_bubble or not is_numeric or _OF_STATE.search(label)):
        return ""
    is_other_kind = column and all(c.quantity != column.quantity for c in own.columns.values())
    if column and (is_other_kind if column.doubt or column.name else True):
        return ""
    for other, chosen in own.columns.items():
        is_fraction = chosen.quantity in "xy" and (column and column.quantity == chosen.quantity)
        if is_numeric and unit and (unit.target == chosen.unit.target or is_fraction):
            return f"may hold what column {block.names[other]!r} was taken for, or a third component. If so, say what each holds."
    if not (block.system or reading.system) and any(place_of(text, names) for text in labels[:1]):
        return f"names a component, so their order is in doubt. To give it, {reading.cure(system=('A', 'B'))}."
    mixed = cells[: len(own.table)][own.table["x1"].between(0, 1, "neither").to_numpy()]
    fluids = {
        text if " + " in text else look_up(text.rpartition(" ")[2]) for text in mixed.unique()[:50]
    }
    is_counter = (
        is_numeric
        and len(labels) == len(cells)
        and cells.str.isdecimal().all()
        and cells.astype(float).diff()[1:].eq(1).all()
        and float(labels[0]) < 2
    )
    if len(fluids - {None}) < 2 and (
        is_counter or _RECORD.fullmatch(re.sub(r" ?[(\[].*", "", label))
    ):
        return ""
    in_groups = 1 < len(labels) < max(len(cells), 3) or len(fluids - {None}) > 1
    if is_numeric and not _OF_IDENTITY.match(label):
        are_whole = pd.Series(labels).str.fullmatch(r"\d{0,2}(\.0)?").all()
        in_groups &= are_whole and (2 * len(labels) <= len(cells) or {*labels} <= {"0", "1", ""})
    if in_groups:
        return (
            f"holds {labels[0][:40]!r} and {labels[1][:40]!r}, which may part two systems or mark "
            "rows that are not to be used. Call it 'solvent' if it names the second component."
        )
    if is_numeric and is_bubble:
        return "holds numbers, so these may not be bubble points. If it holds densities or vapour compositions, say so, as in 'rho/(kg/m3)' or 'y1'."
    return ""


def _check_repeats(own: Read, reading: Reading) -> None:
    """Two results for one state may betray a difference that a left-over column holds."""
    table = own.table.reset_index(drop=True)
    measured = "rho" if "rho" in table else "p"
    if "y1" not in table:  # tie lines may rightly reach one liquid at two pressures
        results = table.groupby([name for name in ("T", "p", "x1") if name != measured])[measured]
        excess = table[measured] / results.transform("min") - 1
        if excess.max() > _SCATTER[measured]:
            place = own.block.where(excess.idxmax())
            reading.warn(f"{place} is {excess.max():.1%} above another result for the same state")
