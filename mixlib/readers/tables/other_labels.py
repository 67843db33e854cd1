"""Columns of labels that name no system that we know, but may still tell two systems apart."""

import re
from collections import defaultdict

import pandas as pd

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account
from mixlib.readers.tables.block import Block
from mixlib.readers.tables.clashes import find_clash
from mixlib.readers.tables.system_labels import is_about_system, text_at
from mixlib.readers.words.cells import is_value
from mixlib.readers.words.headers import DERIVED, parse_header

# Headers that tell when, how or by whom a row was measured
_OF_RECORDS = re.compile(
    r"(?i)sampl|specimen|batch|serie|repl|repe[at]|trial|experim|measur|date|time|stamp|session"
    r"|source|origin|author|paper|citat|literat|publi|journal|method|techni|procedure|instrum"
    r"|apparat|device|equip|meter|sensor|calibra|operat|analyst|student|person|observ|initials"
    r"|note|comment|remark|flag|status|qualit|check|valid|outlier|file|direction|isoth|isob|isop"
    r"|suppl|statistic|referen|record|index|data ?(?:set|base)"
    r"|(?<![a-z])(?:no|nr|id|run|set|lot|ref|doi|lab|by|who|user|day|year|row|point|pt|cell|vial"
    r"|exp|test|obs|step|cycle|scan|table|page|tag|ok|used?|team|site|entry)s?(?![a-z])|^[#№]$"
)
# Headers whose numbers identify a component
_OF_IDENTITY = re.compile(r"(?i)carbons|carbon[ _]n|chain|CAS\b|(?-i:M_?[12]\b)")
# Cells that are plainly a record: a number with its unit, a date, a citation or a verdict
_RECORD = re.compile(
    r"(?i)[\W_]*(?:\d(?![\d,]*-[a-z]).*)?|.*\D(?:19|20)\d\d[a-z)]?|.*et al\.?|this (?:work|study)"
    r"|exp\w*\.?|lit\w*\.?|meas\w*|yes|no|[yn]|true|false|ok|good|nan|none|up|down|summary formula"
)
_PHASE = re.compile(
    r"(?i)(?:compressed |saturated )?(?:liq(?:uid)?|vap(?:ou?r)?|gas|fluid|super-?critical|scf?)\.?"
    r"|[lvg]|v-?l?le?|l?l-?v|bubble(?: point)?|bp|critical(?: point)?|cp"
)
_CURE = (
    "If they are only remarks, head the column 'note'. If not, keep the rows of one and delete the "
    "others"
)


def check_labels(blocks: list[Block], tables: list[pd.DataFrame], account: Account) -> None:
    """Refuse a column that sorts the mixtures into groups, unless it is known to do no harm."""
    parts: dict[str, list[pd.DataFrame]] = defaultdict(list)
    for block, table in zip(blocks, tables, strict=True):
        for index in range(block.width):
            if _is_open(block.label(index)):
                texts = [text_at(row.cells, index) for row in block.rows]
                name = repr(block.label(index)) if block.label(index) else str(index + 1)
                parts[name].append(table.assign(label=texts))
    for name, own in parts.items():
        rows = pd.concat(own, ignore_index=True)
        _check_column(name, rows[rows["x1"].between(0, 1, "neither")], account)


def _is_open(header: str) -> bool:
    """Whether the header leaves open what its labels stand for."""
    if _OF_IDENTITY.match(header):
        return True
    is_known = parse_header(header) or DERIVED.search(header) or is_about_system(header)
    return not (is_known or _OF_RECORDS.search(header))


def _check_column(name: str, rows: pd.DataFrame, account: Account) -> None:
    labels = [label for label in rows["label"].unique() if label]
    if len(labels) < 2:
        return
    is_identity = _OF_IDENTITY.match(name.strip("'"))
    if not is_identity and any(is_value(label) and not label.isdecimal() for label in labels):
        return  # another property
    found = f"column {name} holds {labels[0][:40]!r} and {labels[1][:40]!r}"
    groups_rows = len(labels) < (rows["label"] != "").sum()
    words = [label for label in labels if not _RECORD.fullmatch(label)]
    # Whole numbers that never repeat are a counter, or another property.
    separates = (words or groups_rows) and find_clash(rows) and not find_clash(rows, "label")
    if not (is_identity or separates):
        if not words:
            return
        if all(map(_PHASE.fullmatch, words)):
            account.doubt(f"{found}, and the rows of each were read")
            return
        is_remark = rows["label"].iloc[0] == ""
        names_samples = len(labels) == rows["x1"].nunique() == rows.groupby(["label", "x1"]).ngroups
        if is_remark or names_samples or not groups_rows:
            account.doubt(f"{found}, which were taken for remarks on one system. {_CURE}")
            return
    raise FileFormatError(f"{found}, which may stand for different systems or phases. {_CURE}.")
