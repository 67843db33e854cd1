"""Whatever is not read must not change what the numbers mean: rows' labels, remarks and columns.

Prose is not interpreted. A short list of words brings a refusal, unless the header agrees.
"""

import re
from collections import defaultdict

import numpy as np
import pandas as pd

from mixlib.fluid_table import UNNAMED, look_up
from mixlib.readers.account import Pair, Reading
from mixlib.readers.grids import DASH, are_row_numbers
from mixlib.readers.headers import DERIVED, GAUGE, clear, parse_unit, unit_in
from mixlib.readers.headings import place_of
from mixlib.readers.layouts import Block, Column
from mixlib.readers.values import meaning

_SHARE = r"[ .-]*(fractions?(?! pur)|%|per ?cent)"
_POWER = (  # but not within a number, as in "2×10^-4"
    r"((?<![\d.])(?<![\d.] )[×*/] ?10[\^0]|\b([xyw]\d?|ρ|rho) ?[×*/x] ?1(0\^|00|e)"
    r"|(?<![\w.×*])(?<![×*x] )(10\^-?\d|100+) ?[*×·]? ?([xyw]\d?|ρ|rho)\b"
    r"|\b(by|in|of|minus) 1(0\^|00+\b(?!\.\d| ?\w))|hundredths|thousandths)"
)
# The words, the quantities that they concern, and what the account says of a header that agrees
_WORDS = [
    (GAUGE, "p", None),
    (rf"\b((mass|weight|wt){_SHARE}|w/w|(?<!prepared )by (mass|weight))", "x y", "mass"),
    (rf"\bmole?{_SHARE}", "x y", "mole"),
    (rf"\b(vol(ume)?{_SHARE}|v/v|by volume)", "x y", None),
    (r"molalit|mol/kg", "x y", "molality"),
    (r"%|per ?cent", "x y", r".*by 100\b"),
    (r"(\bp|pressures?) ?[×*/x] ?1(0\^|00|e)|\b10\^-?\d ?[*×·]? ?p\b", "p", None),
    (rf"\bppm|‰|^(?!.*(ρ|rho|densit)).*{_POWER}", "x y", ".*divided"),
    (rf"^(?=.*(ρ|rho|densit)).*{_POWER}", "rho", None),
    (r"\bmean\b|^\W*calc\w*( values| data)?\W*$", "result", None),
    (r"(?<![a-z])dew", "last", ".*(vapour|density|volume)"),
    (r"(liquid|solid)[ -]+liquid|\b(LLE|SLE|cloud)\b", "last", ".*(density|volume)"),
]
_AMOUNT = re.compile(  # of an impurity, or an uncertainty
    r"(?i)(?<![\w^])[\d.]+,? ?(\w+ ?)?(%|ppm|per ?cent)|(\bunc|\bu_?[rc]?\()[^;]*"
)
_NO_DATA = re.compile(  # the whole label of a row that is no measurement
    r"(?i)\W*(?:(?P<summaries>mean|average|avg|median|[rm]?sd|st(?:an)?d(?:ard)?\.? ?dev\w*|a[ar]d"
    r"|min(?:imum)?|max(?:imum)?|sum|total|range)"
    r"|(?P<calculations>calc(?:d|ulated)?|fit(?:ted)?|model|predicted|smoothed)"
    r"|(?P<other_phases>(?:two|2)[ -]?phases?|solid|hydrate|LLE|SLE))(?: values?)?\W*"
)
_IN_LABEL = re.compile(r"(?i)\b(calculated|averages?|reject|discard|exclu|invalid|outlier|ignore)")
_OF_PEOPLE = re.compile(r"(?i)operator|analyst|student|initials|author|user|.*\bby$")  # Max, SD
_OF_PHASES = re.compile(r"(?i)(phase|kind|type|state|transition)( type)?")
_PHASE = re.compile(
    r"(?i)(?P<dew_points>dew.*|dp|vap(ou?r)?|gas|[vg])|bub.*|bp|(compressed |saturated )?liq(uid)?"
    r"|l|fluid|super-?critical|VLE|tie.?lines?|[PT]+XY?|"
)
_RECORD = re.compile(  # a header that tells when, how or by whom a row was measured
    r"(?i)(?:[\W_\d]|(?:sample|specimen|batch|serie|replicate|repeat|trial|experiment|measured|date"
    r"|time|stamp|session|source|origin|author|paper|citation|literature|publication|journal|method"
    r"|technique|instrument|apparatus|device|sensor|operator|analyst|student|initial|note|comment"
    r"|remark|file|name|isotherm|isobar|supplier|reference|record|index|data|set|unnamed|number|no"
    r"|measurement|nr|id|run|lot|ref|doi|lab|by|user|day|year|row|point|cell|vial|test|table)s?)+"
    r"((?<=[(\[/]).*)?"
)
_OF_IDENTITY = re.compile(r"(?i)alkane|carbons|carbon[ _]n|chain|CAS\b|(?-i:M_?[12]\b)")
_OF_STATE = re.compile(
    r"(?i)(?<![a-z])(d?[tpxyw]|temp\w*|press\w*)(?![a-z])|^\W*(s[de]|std|err|unc|dev|ref)?\W*$"
)
_SCATTER = {"rho": 3e-3, "p": 5e-2}  # repeats of a measurement agree better than this


def _labels(columns: list[Column], reading: Reading) -> list[tuple[str, Column]]:
    """The texts of the columns that the user has not left out."""
    kept = (c for c in columns if not (reading.drops(c.name) or _OF_PEOPLE.match(c.label)))
    return [(text, column) for column in kept for text in column.words]


def measurements_only(block: Block, reading: Reading) -> Block:
    """The block without the rows that are labelled as means, calculated values or other phases."""
    reasons = np.zeros(len(block.rows), object)
    results = [column.kinds > DASH for column in block.columns if column.quantity in ("y", "rho")]
    for text, column in _labels(block.columns, reading):
        if match := _NO_DATA.fullmatch(text):
            reasons[column.cells == text] = match.lastgroup
        elif _OF_PHASES.fullmatch(column.label) and (match := _PHASE.fullmatch(text)):
            # A dew point is of use only with the vapour's composition.
            reasons[(column.cells == text) & ~np.any(results, axis=0)] = match.lastgroup
        if reasons.all() or (not match and _IN_LABEL.search(text)):
            raise reading.refusal(
                f"column {column.name!r} says {text[:200]!r}. Start each row that is not to be "
                "used with #. The composition of dew points is called 'y1'. To read all rows,",
                columns={column.name: None},
            )
    for row in np.flatnonzero(reasons):
        reading.leave_out(f"as {reasons[row].replace('_', ' ')}:", [block.where(row)], warn=True)
    return block.part(~reasons.astype(bool)) if reasons.any() else block


def check_remarks(remarks: list[Pair], block: Block, reading: Reading) -> None:
    """`remarks` are texts, each with its place. The rows' labels are checked like them."""
    chosen = [column for column in block.columns if column.place]
    chosen.sort(key=lambda column: "Tpxyr".find(column.quantity[0]))
    roles = {quantity: [c for c in chosen if c.quantity == quantity] for quantity in "Tpxy"}
    roles |= {"rho": [c for c in chosen if c.quantity == "rho"], "last": chosen[-1:]}
    roles["result"] = roles["rho"] or roles["p"]
    labels = _labels([column for column in block.columns if not column.place], reading)
    remarks = remarks + [(c.name, "a header") for c in chosen if "dew" in c.name.lower()]
    for text, place in remarks + [(text, f"column {column.name!r}") for text, column in labels]:
        for column in _concerned(text, roles, reading.names):
            if column.name not in reading.columns and text != column.label:
                fault = f"{place} says {text[:200]!r}, which may change what column {column.name!r}"
                fault += " means. Its true header may be like 'x1', 'x2', 'w1' or 'p/bar'."
                if column.quantity in "xy" and _is_of_another(text, column, reading.names):
                    raise reading.refusal(f"{fault} To give it,", columns={column.name: "..."})
                fault += " If the present one is right for every row,"
                raise reading.refusal(fault, columns={column.name: column.label})
        is_reversed = "+" in text and _mentions(text, reading.names) == [2, 1] and reading.system
        if (is_reversed or re.search(r"\+.*\(3\)| \+ \S+ \+ ", text)) and not block.system:
            system = " + ".join(reading.names[::-1] if is_reversed else "AB")
            fault = f"{place} says {text[:200]!r}. If the file's own order is {system},"
            raise reading.refusal(fault, given=f"system: {system}")
    constants = " ".join(text for text, column in labels if column.words[:2] == [text])
    order = _mentions(re.sub("[-/+_]", " ", constants), reading.names)
    if not block.system and (order == [2, 1] or order and not reading.system):
        fault = f"the labels {constants[:200]!r} name components. To give the file's own order,"
        raise reading.refusal(fault, given="system: A + B")


def _concerned(text: str, roles: dict[str, list[Column]], names: Pair) -> list[Column]:
    """The columns whose meaning the text may change."""
    found, rest = [], _AMOUNT.sub("", text)
    for words, quantities, agreement in _WORDS:
        concerned = quantities.split() if re.search(words, rest, re.I) else []
        for alike in (roles[quantity] for quantity in concerned):
            said = (meaning(column.header.unit, column.place, names) for column in alike)
            found += [] if agreement and any(re.match(agreement, s) for s in said) else alike[:1]
    # A header or units on their own, such as "pressures in bar"
    header = clear(re.sub(r" (is|are)\b", "", text))
    units = text.split() if re.match(r"(?i)units?\b", text) else [text] * (len(text) > 1)
    for unit in filter(None, [header.unit] if header else map(parse_unit, units)):
        alike = roles[unit.quantity]
        found += [] if unit in (column.header.unit for column in alike) else alike[:1]
    fractions = roles["x"][:1] + roles["y"][:1]
    return found + [c for c in fractions if not c.header.name and _is_of_another(text, c, names)]


def _mentions(text: str, names: Pair) -> list[int]:
    """The places of the components that the text names, in its order."""
    words = [word.strip(",.:;(){}") for word in text.split()]
    runs = (" ".join(words[i : i + n]) for i in range(len(words)) for n in (1, 2, 3))
    return list(dict.fromkeys(filter(None, (place_of(run, names) for run in runs if len(run) > 1))))


def _is_of_another(text: str, column: Column, names: Pair) -> bool:
    """Whether the text may give a fraction to another component than its header does."""
    for clause in re.findall(r"(?i)[^;]*(?:fraction|solute|\b[xyw]\d?\b)[^;]*", text):
        is_of = re.search(r"(?i)fractions? (\w+ )?of (?!(the )?(component 1|first))", clause)
        is_open = is_of and (names[column.place - 1] not in UNNAMED or not column.header.number)
        if column.place not in (mentioned := _mentions(clause, names)) and (mentioned or is_open):
            return True
    is_second = re.search(r"(?i)1 ?- ?[xw]\b|\b[xw] ?= ?[xw]2|of (the second|component 2)", text)
    return bool(is_second) and column.place == 1 and not (column.header.number and "1 -" in text)


def check_columns(blocks: list[Block], tables: list[pd.DataFrame], reading: Reading) -> None:
    """A column that is left over is ambiguous, unless it is known to do no harm."""
    parts = defaultdict(list)  # Labels may differ only from one block to the next.
    for block, table in zip(blocks, tables, strict=True):
        left_over = [column for column in block.columns if not column.place]
        reading.leave_out("columns", (repr(column.name) for column in left_over))
        for column in left_over:
            if column.kinds.max() > DASH and not reading.drops(column.name):
                parts[column.name].append((column, block, table))
        if left_over and "y1" not in table:  # Tie lines may reach one liquid at two pressures.
            _check_repeats(block, table, reading)
    for name, found in parts.items():
        cells = [cell for column, *_ in found for cell in column.cells.tolist()]
        if why := _ambiguity(*found[0], cells, reading):
            raise reading.refusal(f"column {name!r} {why}", columns={name: None})


def _ambiguity(
    column: Column, block: Block, table: pd.DataFrame, cells: list[str], reading: Reading
) -> str:
    """Why a left-over column is refused, up to the cure that leaves it out. Empty if harmless."""
    label, labels = column.label, list(dict.fromkeys(cells))
    is_flag = all(re.fullmatch(r"(-?1|0)(\.0)?|\D*", text) for text in labels)
    may_be_result = column.is_numeric and not reading.kind and list(table) == ["T", "p", "x1"]
    is_derived = DERIVED.search(label) and (not may_be_result or _OF_STATE.search(label))
    if (is_derived and not is_flag) or not column.header.doubt:  # or of a kind not asked for
        return ""
    if _OF_PHASES.fullmatch(label) and all(map(_PHASE.fullmatch, labels)):
        if "rho" not in table or len(labels) == 1:
            return ""
        reading.warn(f"column {column.name!r} names several phases, and all rows were read")
        states = table.assign(rho=column.cells.tolist()).drop_duplicates()
        is_shared = states.duplicated(["T", "p", "x1"]).any()
        return "gives one state two phases. To read both," if is_shared else ""
    unit = parse_unit(unit_in(label)) or column.header.unit
    for other in (c for c in block.columns if c.place and c.quantity == unit.quantity):
        is_alike = unit.quantity in "xy" or unit.target == other.header.unit.target
        if column.is_numeric and is_alike and not is_derived:
            cure = reading.cure(columns={column.name: "...", other.name: None})
            return f"may be the one to read, not {other.name!r}. If so, {cure}. If not,"
    # A record may bear a pure fluid's name, but two mixtures must not bear two names.
    mixed = dict.fromkeys(column.cells[table["x1"].between(0, 1, "neither")].tolist())
    fluids = {t if " + " in t else look_up(t.split()[-1]) for t in [*mixed][:50] if len(t) > 2}
    in_groups = len(fluids - {None}) > 1
    is_index = column.name == "column 1" and all(map(str.isdigit, labels))
    if not in_groups and (_RECORD.fullmatch(label) or are_row_numbers(cells[:99])):
        return ""
    in_groups |= 1 < len(labels) < max(len(cells), 3)
    if column.is_numeric and not (is_flag or _OF_IDENTITY.match(label)):
        # Only small, whole numbers that repeat are labels.
        in_groups &= all(re.fullmatch(r"\d{0,2}(\.0)?", text) for text in labels)
        in_groups &= 2 * len(labels) <= len(cells)
    if in_groups:
        return (
            f"holds {labels[0][:40]!r} and {labels[1][:40]!r}, which may part two systems or mark "
            "rows that are not to be used. Call it 'solvent' if it names the second component. "
            "If all rows are to be read as one system,"
        )
    advice = "If it is a density or the vapour's composition, call it 'rho/(kg/m3)' or 'y1'"
    fault = f"holds numbers, so these may not be bubble points. {advice}. If they are,"
    return fault if may_be_result and not (is_index or is_derived) else ""


def _check_repeats(block: Block, table: pd.DataFrame, reading: Reading) -> None:
    """Two results for one state may betray a difference that a left-over column holds."""
    measured = "rho" if "rho" in table else "p"
    results = table.groupby([name for name in ("T", "p", "x1") if name != measured])[measured]
    excess = table[measured] / results.transform("min") - 1
    if excess.max() > _SCATTER[measured]:
        place = block.where(excess.idxmax())
        reading.warn(f"{place} is {excess.max():.1%} above another result for the same state")
