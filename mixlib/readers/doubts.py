"""Whatever is not read must not change what the numbers mean: rows' labels, remarks and columns.

Prose is not interpreted. A short list of words brings a refusal, unless the header agrees.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.fluid_table import look_up
from mixlib.readers.account import Pair, Reading
from mixlib.readers.layouts import Block, Remark
from mixlib.readers.words import (
    DERIVED,
    UNNAMED,
    Column,
    Unit,
    clear,
    parse_header,
    parse_unit,
    place_of,
    unit_in,
)

GAUGE = re.compile(r"(?i)(?<!not )\bgau?ge\b|\b(bar|psi|[km]pa) ?\(?g\b(?![/·])|overpressure")
_BASIS = re.compile(  # but not after a number, as in "0.02 wt% of water"
    r"(?i)(?<![\w.%])(?<!\d )(?<!\d, )(?:w/w|v/v|molalit(?:y|ies)|%|per ?cent|ppm|‰"
    r"|(?:mass|weight|wt|vol(?:ume)?|mole?)[ .-]*(?:fractions?(?! pur)|%|per ?cent)"
    r"|(?<!prepared )by (?:mass|weight|volume))|mol/kg"
)
_POWER = re.compile(  # but not within a number, as in "2×10^-4"
    r"(?i)(?<![\d.])(?<![\d.] )[×*/] ?10[\^0]|\b([xyw]\d?|ρ|rho) ?[×*/x] ?1(0\^|00|e)"
    r"|(?<![\w.×*])(?<![×*x] )(10\^-?\d|100+) ?[*×·]? ?([xyw]\d?|ρ|rho)\b"
    r"|\b(by|in|of|minus) 1(0\^|00+\b(?!\.\d| ?\w))|hundredths|thousandths"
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
    r"(?i)(?:[\W_\d]|(?:sample|specimen|batch|serie|replicate|repeat|trial|experiment|measured|date"
    r"|time|stamp|session|source|origin|author|paper|citation|literature|publication|journal|method"
    r"|technique|instrument|apparatus|device|sensor|operator|analyst|student|initial|note|comment"
    r"|remark|file|name|isotherm|isobar|supplier|reference|record|index|data|set|unnamed|number|no"
    r"|measurement|nr|id|run|lot|ref|doi|lab|by|user|day|year|row|point|cell|vial|test|table)s?)+"
)
_OF_IDENTITY = re.compile(r"(?i)carbons|carbon[ _]n|chain|CAS\b|(?-i:M_?[12]\b)")
_OF_STATE = re.compile(r"(?i)(?<![a-z])(d?[tpxyw]|temp\w*|press\w*)(?![a-z])|^\W*\w{0,3}\W*$")
_IS_CRITICAL = dict.fromkeys(["true", "yes", "1", "1.0"], "critical")
_IS_CRITICAL |= dict.fromkeys(["false", "no", "0", "0.0", ""], "liquid")
_SCATTER = {"rho": 3e-3, "p": 5e-2}  # repeats of a measurement agree better than this


class Read(NamedTuple):
    """How a block was read."""

    block: Block
    columns: dict[int, Column]
    places: dict[int, int]  # of each composition's component in the result, from 1
    table: pd.DataFrame
    left_over: list[int]


def left_over(block: Block, columns: dict[int, Column]) -> list[int]:
    unread = (i for i in range(len(block.names)) if i not in columns and i not in block.used)
    return [index for index in unread if _phases(block, index) is None]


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


def _phases(block: Block, index: int) -> pd.Series | None:
    """Each row's "liquid", "vapour" or "critical", if the column says that and nothing else."""
    label = block.labels[index].lower()
    if label != "critical" and not _OF_PHASES.fullmatch(label):
        return None
    texts = pd.Series(block.cells[:, index].tolist(), block.order).str.lower()
    words = {text: match.lastgroup for text in set(texts) if (match := _PHASE.fullmatch(text))}
    phases = texts.map(_IS_CRITICAL if label == "critical" else words)
    return None if phases.isna().any() else phases


def with_phases(block: Block, table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The table with its critical points marked. A dew point's only composition is the vapour's."""
    table = table.copy()
    for index, name in enumerate(block.names):
        if (phases := _phases(block, index)) is None:
            continue
        reading.note(name, "the phase or kind of each row")
        if "rho" in table:
            states = table[["T", "p", "x1"]].assign(phase=phases).drop_duplicates()
            if states.duplicated(["T", "p", "x1"]).any():
                fault = f"column {name!r} gives one state two phases. To read both,"
                raise reading.refusal(fault, columns={name: None})
            if phases.nunique() > 1:
                reading.warn(f"column {name!r} names several phases, and all rows were read")
            continue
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


def check_remarks(remarks: list[Remark], own: Read, names: Pair, reading: Reading) -> None:
    block = own.block
    texts = [(remark.place, remark.text) for remark in remarks]
    texts += [("the header", name) for name in reading.columns if re.search("(?i)dew", name)]
    findings = [(*text, index) for text in texts for index in _concerned(text[1], own, names)]
    result = max(own.columns, key=lambda i: "p rho".find(own.columns[i].quantity))
    for index, text in _labelled(block, reading):
        # A table may hold nothing but means. Elsewhere such rows have been left out.
        if index in own.left_over and not _NO_DATA.fullmatch(text):
            concerned = [result] if _IN_LABEL.search(text) else _concerned(text, own, names)
            findings += [(f"column {block.names[index]!r}", text, other) for other in concerned]
    for place, text, index in findings:
        if (name := block.names[index]) not in reading.columns:
            raise reading.refusal(
                f"{place} says {text[:200]!r}, which may change what column {name!r} means. Say "
                "what the column holds, as in 'w1', 'x2 (mol%)' or 'y1', and start any row that "
                "is no such measurement with #. If its header is right,",
                columns={name: block.labels[index]},
            )
    by_number = any(own.places[index] and not c.name for index, c in own.columns.items())
    for place, text in texts if by_number and reading.system and not block.system else ():
        if "+" in text and _mentions(text, names) == [2, 1]:
            fault = f"{place} names the components in the other order. If x1 is for {names[1]!r},"
            raise reading.refusal(fault, given=f"system: {names[1]} + {names[0]}")


def _mentions(text: str, names: Pair) -> list[int]:
    """The places of the components that the text names, in its order."""
    words = [word.strip(",.:;(){}") for word in text.split()]
    runs = (" ".join(words[i : i + n]) for i in range(len(words)) for n in (1, 2, 3))
    return list(dict.fromkeys(filter(None, (place_of(run, names) for run in runs if len(run) > 1))))


def _concerned(text: str, own: Read, names: Pair) -> Iterator[int]:
    """The columns whose meaning the text may change."""
    units = [column.unit for column in own.columns.values()]
    first = {column.quantity: index for index, column in reversed(own.columns.items())}
    fractions = [first[quantity] for quantity in "xy" if quantity in first]
    result = first.get("rho", first["p"])
    if GAUGE.search(text):
        yield first["p"]
    if re.search(r"(?i)\bmean\b|^\W*calc\w*( values| data)?\W*$", text):
        yield result
    is_dew = re.search(r"(?i)(?<![a-z])dew", text) and "y" not in first
    is_ternary = re.search(r"\+.*\(3\)", text) and not own.block.system
    if is_ternary or ("rho" not in first and (is_dew or _OTHER_EQUILIBRIA.search(text))):
        yield fractions[0]
    if _POWER.search(text) and text not in own.block.labels:
        unscaled = [index for index in fractions if own.columns[index].unit.factor == 1]
        yield from [result] if re.search("(?i)ρ|rho|densit", text) else unscaled
    # A header or units on their own, such as "pressures in bar"
    said = clear(re.sub(r" (is|are)\b", "", text))
    words = text.split() if re.match(r"(?i)units?\b", text) else [text] * (len(text) > 1)
    for unit in filter(None, [said.unit] if said else map(parse_unit, words)):
        if unit.quantity in first and unit not in units:
            yield first[unit.quantity]
    phrases = [] if re.search(r"(?i)\bunc|\bu_?[rc]?\(", text) else _BASIS.findall(text)
    for index in fractions:
        column = own.columns[index]
        alike = [unit for unit in units if unit.quantity == column.quantity]
        agrees = all(any(_agrees(phrase, unit) for unit in alike) for phrase in phrases)
        if not agrees or _is_of_another(text, column, own.places[index], names):
            yield index


def _agrees(phrase: str, unit: Unit) -> bool:
    """Whether words such as "wt%" are true of a composition in this unit."""
    said = clear(f"x ({phrase})")
    if not said or said.unit.factor not in (1, unit.factor):
        return False
    return said.unit.target == unit.target or not re.search("(?i)mass|w|mol", phrase)


def _is_of_another(text: str, column: Column, place: int, names: Pair) -> bool:
    """Whether the text may give a fraction to another component than its header does."""
    if column.name:
        return False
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


def check_columns(read: list[Read], names: Pair, reading: Reading) -> None:
    """A column that is left over is ambiguous, unless it is known to do no harm."""
    parts = defaultdict(list)  # Labels may differ only from one block to the next.
    for own in read:
        for index in own.left_over:
            parts[own.block.names[index]].append((own, index))
        if own.left_over:
            _check_repeats(own, reading)
    for name, found in parts.items():
        reading.leave_out("columns", [repr(name)])
        found = [(own, index) for own, index in found if not own.block.is_empty(index)]
        if found and reading.columns.get(name, name):
            cells = [cell for own, index in found for cell in own.block.cells[:, index].tolist()]
            if why := _ambiguity(*found[0], pd.Series(cells), names, reading):
                fault = f"column {name!r} {why}. If it does no harm,"
                raise reading.refusal(fault, columns={name: None})


def _ambiguity(own: Read, index: int, cells: pd.Series, names: Pair, reading: Reading) -> str:
    block, label, labels = own.block, own.block.labels[index], cells.unique()
    column, is_numeric = parse_header(label), block.is_numeric(index)
    unit = column.unit if column else parse_unit(unit_in(label))
    may_be_result = is_numeric and not reading.kind and list(own.table) == ["T", "p", "x1"]
    if clear(label) and not (column and column.name):  # of a kind that was not asked for
        return ""
    if DERIVED.search(label) and (not may_be_result or _OF_STATE.search(label)):
        return ""
    for other, chosen in own.columns.items() if is_numeric and unit else ():
        is_alike = unit and unit.quantity == chosen.quantity
        if unit and is_alike and (unit.quantity in "xy" or unit.target == chosen.unit.target):
            return f"may be the one to read, not {block.names[other]!r}. If so, say what each holds"
    if not (block.system or reading.system) and place_of(labels[0], names):
        cure = reading.cure(system=("A", "B"))
        return f"names a component, so their order is in doubt. To give it, {cure}"
    # A record may bear a pure fluid's name, but two mixtures must not bear two names.
    mixed = cells[: len(own.table)][own.table["x1"].between(0, 1, "neither").to_numpy()].unique()
    fluids = {t if " + " in t else look_up(t.split()[-1]) for t in mixed[:50] if len(t) > 2}
    names_systems = len(fluids - {None}) > 1
    counts = any(list(labels[:99]) == list(map(str, range(n, n + len(cells))[:99])) for n in (0, 1))
    if not names_systems and (counts or _RECORD.fullmatch(re.sub(r" ?[(\[].*", "", label))):
        return ""
    in_groups = names_systems or 1 < len(labels) < max(len(cells), 3)
    if is_numeric and not _OF_IDENTITY.match(label):  # Small whole numbers that repeat are labels.
        in_groups &= all(re.fullmatch(r"\d{0,2}(\.0)?", text) for text in labels)
        in_groups &= 2 * len(labels) <= len(cells) or {*labels} <= {"0", "1", ""}
    if in_groups:
        return (
            f"holds {labels[0][:40]!r} and {labels[1][:40]!r}, which may part two systems or mark "
            "rows that are not to be used. Call it 'solvent' if it names the second component"
        )
    advice = "If it is a density or the vapour's composition, call it 'rho/(kg/m3)' or 'y1'"
    return f"holds numbers, so these may not be bubble points. {advice}" if may_be_result else ""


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
