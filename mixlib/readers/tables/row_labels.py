"""Words in a row of data that say it is not a measurement of the kind that is being read."""

import re
from collections import Counter
from collections.abc import Iterator

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account, listing
from mixlib.readers.grids.workbooks import STRUCK, SUMMARY
from mixlib.readers.tables.block import Block, in_sheet
from mixlib.readers.tables.remarks import Remark
from mixlib.readers.words.headers import clear_label

_STATISTIC = (
    r"(?:(?:overall|grand|weighted|arithmetic|combined|expanded|group) )?(?:means?|averages?|avg"
    r"|ave"
    r"|median|s\.? ?d|r?sd|st(?:an)?d(?:ard)?\.? ?(?:dev(?:iation)?|err(?:or)?|uncertainty)?"
    r"|stdev\S*|variance|uncertaint(?:y|ies)|a?a[ar]d|rms[de]?|bias|mittel(?:wert)?|moyenne|σ|±)"
)
_SUMMARY = re.compile(rf"(?i){_STATISTIC}(?: values?)?[ .:=%()]*|{SUMMARY}")
# These may also be names or remarks, so they count only where they open a row.
_OPENS_SUMMARY = re.compile(
    rf"(?i)(?:{_STATISTIC}|(?:min|max)(?:imum)?|(?:sub)?total|sum|range|count)(?![^\W_]).*"
    r"|.* (?:mean|average|avg)"
)
_CALCULATED = re.compile(
    r"(?i)\(?(?:calc(?:d|ulated)?|fit(?:ted)?|model(?:led)?|pred(?:icted)?|eos|(?:inter"
    r"|extra)polated"
    r"|smoothed|correlat(?:ed|ion)|simulat(?:ed|ion))(?: values?)?[.)]*"
)
_NO_LIQUID = re.compile(r"(?i)dew(?:[ -]?points?| ?pt)?|LLE|SLE|SVE|hydrate|solid")
_DEW_TITLE = re.compile(r"(?i)(?!.*bubble)(?:table \w+\W+)?(?:experimental |measured )?dew\b")
_VAPOUR = re.compile(r"(?i)vapou?r|vap|gas|[vgd]|dp")
_SEVERAL_PHASES = re.compile(r"(?i)(?:two|2)[ -]?phases?|solid")
_REJECTED = re.compile(r"(?i)\b(?:rejected|discard(?:ed)?|excluded?|invalid|do not use|ignore)\b")
_OF_PEOPLE = re.compile(r"(?i)operator|by$|name|who|user|author|student|analyst")
_OF_REMARKS = re.compile(r"(?i)note|comment|remark")
_OF_PHASES = re.compile(r"(?i)phase|state|type|kind|transition|point|boundary")


def is_summary(text: str) -> bool:
    return bool(_OPENS_SUMMARY.fullmatch(text))


def heads_other_rows(line: str, quantities: set[str], follows_data: bool) -> bool:
    """Whether a line says that the rows below it are not what their header makes them seem."""
    if follows_data and _CALCULATED.fullmatch(line.strip(" :")):
        return True
    return quantities.isdisjoint({"y", "rho"}) and bool(_DEW_TITLE.match(line))


def measurements_only(blocks: list[Block], densities: bool, account: Account) -> list[Block]:
    """The blocks without their means, calculated values and other phases, each with a warning."""
    marked = [_marked_rows(block, densities, account) for block in blocks]
    if sum(map(len, marked)) == sum(len(block.rows) for block in blocks):
        # A table may hold nothing but means, or nothing but calculated values.
        usual = ("summaries", "calculated values")
        marked = [{p: why for p, why in found.items() if why not in usual} for found in marked]
    kept = []
    for block, reasons in zip(blocks, marked, strict=True):
        for place, why in sorted(reasons.items()):
            what = f"as {why}: {in_sheet(block.sheet)}row"
            account.leave_out(what, [block.rows[place].number], warn=True)
        if len(reasons) < len(block.rows):
            kept.append(block.part(p for p in range(len(block.rows)) if p not in reasons))
    if not kept:
        why = next(iter(marked[0].values()))
        raise FileFormatError(f"every row is marked as {why}, which cannot be used.")
    return kept


def _marked_rows(block: Block, densities: bool, account: Account) -> dict[int, str]:
    marked: dict[int, str] = {}
    struck: Counter[int] = Counter()  # cells, for each row
    opening = next((index for index, label in enumerate(block.header) if label), 0)
    for index in range(block.width):
        label = block.label(index)
        for text, places in block.words(index).items():
            struck.update(places if text.endswith(STRUCK) else [])
            if why := _reason(text, label, index <= opening, densities):
                marked |= dict.fromkeys(places, why)
            elif _REJECTED.search(text):
                rows = listing(block.rows[place].number for place in places)
                account.doubt(f"row {rows} was read, though marked {text!r}. A leading # skips it")
    return marked | {place: "struck through" for place, count in struck.items() if count > 1}


def _reason(text: str, label: str, opens_row: bool, densities: bool) -> str:
    text = text.lstrip("<-←=( ") or text
    if _OF_PEOPLE.match(label) and not _SUMMARY.fullmatch(text):
        return ""
    opens_summary = opens_row and is_summary(text) and not _OF_REMARKS.match(label)
    if opens_summary or _SUMMARY.fullmatch(text) and (len(text) > 3 or text.lower() == "avg"):
        return "summaries"
    if _CALCULATED.fullmatch(text):
        return "calculated values"
    if densities:
        return "not of one fluid phase" if _SEVERAL_PHASES.fullmatch(text) else ""
    if _NO_LIQUID.fullmatch(text) or (_VAPOUR.fullmatch(text) and _OF_PHASES.search(label)):
        return "dew points or other equilibria"
    return ""


def remarks_in(block: Block) -> Iterator[Remark]:
    """The texts of the columns that are not read, each once."""
    for index in range(block.width):
        label = block.label(index)
        if not clear_label(label):
            for text, places in block.words(index).items():
                yield Remark(block.where(block.rows[places[0]].number), text, (text,), label)
