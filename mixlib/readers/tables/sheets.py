"""Read down a sheet's long tables, and sort their rows by header and system."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from mixlib.errors import FileFormatError
from mixlib.readers.account import Account
from mixlib.readers.grids.rows import (
    Note,
    Row,
    filled,
    holds_only_units,
    is_spaced,
    line_of,
    with_uncertainties,
)
from mixlib.readers.layouts.long import long_tables
from mixlib.readers.layouts.sections import Section
from mixlib.readers.tables.block import Block, in_sheet
from mixlib.readers.tables.context import SHEET_NAME, Context
from mixlib.readers.tables.remarks import Remark
from mixlib.readers.tables.row_labels import heads_other_rows, is_summary
from mixlib.readers.words.cells import cell_at, is_value, looks_numeric
from mixlib.readers.words.headers import parse_header
from mixlib.readers.words.names import is_called
from mixlib.readers.words.settings import Setting, heading, key_of, sheet_heading

_REMARKS = re.compile(r"(?i)note|comment|remark|source|ref")


@dataclass
class Sheet:
    name: str
    blocks: list[Block]
    remarks: list[Remark]


def read_sheet(name: str, rows: Iterable[Row], delimiter: str, account: Account) -> Sheet:
    """Every row of numbers lands in a block, or raises. Workbooks have no delimiter."""
    sorter = _Sorter(name, delimiter, account)
    contexts = [Context()]
    if name:
        contexts[0].take_in(sheet_heading(name), SHEET_NAME, comment=True)
    for lanes in long_tables(rows, delimiter, account):
        if len(lanes) != len(contexts):
            contexts = [_common(contexts) for _ in lanes]
        for context, sections in zip(contexts, lanes, strict=True):
            for section in sections:
                sorter.add(section, context)
    if name and sorter.blocks:
        sorter.remarks[Remark("the name of a sheet", sheet_heading(name))] = None
    return Sheet(name, list(sorter.blocks.values()), list(sorter.remarks))


def _common(contexts: list[Context]) -> Context:
    """What holds below tables that stood side by side."""
    common = contexts[0].copy()
    for other in contexts[1:]:
        common.settings = {k: s for k, s in common.settings.items() if other.settings.get(k) == s}
        if (other.system, other.title) != (common.system, common.title):
            common.system, common.title, common.masses = None, None, None
    return common


class _Sorter:
    def __init__(self, sheet: str, delimiter: str, account: Account) -> None:
        self.sheet = sheet
        self.delimiter = delimiter
        self.account = account
        self.blocks: dict[object, Block] = {}
        self.remarks: dict[Remark, None] = {}
        self.count = 0
        self.first_header = 0  # its row
        self.of_sheet = in_sheet(sheet)

    def add(self, section: Section, context: Context) -> None:
        header = tuple(map(str, section.header.cells))
        self.first_header = self.first_header or section.header.number
        own = {column.quantity for label in header if (column := parse_header(label))}
        for row in section.above:
            is_title = row.number < self.first_header or not section.body
            if is_title and section.body:
                _check_stray(row)
            self._add_text(row, context, own, expected=is_title)
        for row in section.below:
            self._add_text(row, context, own, expected=False)
        block = None
        values: list[str] = []  # from headings
        usual = 0  # the number of cells in the first row of data
        last_note = None
        for row in section.body:
            if isinstance(row, Note):
                understood = self._add_text(row, context, own, expected=False, header=header)
                last_note = last_note if understood or row.comment else row
                block = None
                continue
            if last_note:
                _check_interruption(last_note, section, self.delimiter)
                last_note = None
            usual = usual or len(row.cells)
            if not (fitted := self._fitted(row, header, usual)):
                continue
            if block is None:
                block, values = self._block(header, section, context, row)
            if values:
                cells = [cell_at(fitted.cells, index) for index in range(len(header))]
                fitted = Row(row.number, cells + values + fitted.cells[len(header) :])
            block.rows.append(fitted)
            block.order.append(self.count)
            self.count += 1

    def _add_text(
        self, row: Row, context: Context, own: set[str], expected: bool, header: tuple = ()
    ) -> bool:
        """Whether the row is understood. Text above the first table is `expected`."""
        line = line_of(row, self.delimiter)
        if not re.search(r"[\w%‰]", line):
            return True
        understood = context.take_in(line, row.number, bool(row.comment))
        if heads_other_rows(line, own, context.has_rows):
            context.fault = (
                f"row {row.number} ({line[:40]!r}) heads rows that cannot be read as measurements "
                "on a liquid. Delete it with its rows, or on its own if they are such measurements."
            )
        is_sentence = row.text and not holds_only_units(row.cells)
        cells = () if is_sentence else tuple(map(str, filled(row).values()))
        self.remarks[Remark(f"{self.of_sheet}row {row.number}", line, cells)] = None
        is_needless = any(setting.column.quantity in own for setting in heading(line))
        if row.comment:
            if sum(map(is_value, row.cells)) > 2:
                # "#7" may be a label, if the first column holds labels.
                is_label = len(row.cells) == len(header) and not parse_header(header[0])
                self.account.leave_out(f"as comments: {self.of_sheet}row", [row.number], is_label)
        elif not understood or is_needless:
            what = "titles" if expected else "notes"
            self.account.leave_out(f"as {what}: {self.of_sheet}row", [row.number], not expected)
        return understood

    def _block(
        self, header: tuple[str, ...], section: Section, context: Context, row: Row
    ) -> tuple[Block, list[str]]:
        """The block for the rows from here on, and the values that headings add to each."""
        if context.fault:
            raise FileFormatError(context.fault)
        across = {key_of(setting): setting for setting in section.settings}
        in_force = (context.settings | across).values()
        names = context.system.names if context.system else ()
        settings = [setting for setting in in_force if _is_needed(setting, header, names)]
        labels = (*header, *(setting.label for setting in settings))
        given = {column.quantity for label in labels if (column := parse_header(label))}
        if context.lapse and context.supplied - given:
            raise FileFormatError(
                f"{context.lapse}, so the headings above it may not hold for row {row.number}. "
                "Delete it, or write the headings again below it, like 'x1 = 0.25' or 'T = 298 K'."
            )
        context.applied |= {key_of(setting) for setting in settings} - across.keys()
        context.supplied = {setting.column.quantity for setting in settings}
        context.has_rows, context.lapse = True, ""
        title = None if context.system else context.title
        key = (labels, len(settings), context.system, context.masses, title)
        block = self.blocks.setdefault(key, Block(self.sheet, *key))
        return block, [setting.value for setting in settings]

    def _fitted(self, row: Row, header: tuple[str, ...], usual: int) -> Row | None:
        """The row, if its cells fit the header. One too many or too few would shift values."""
        if is_spaced(self.delimiter):
            has_remarks = _REMARKS.match(header[-1])
            if len(row.cells) != len(header) or (has_remarks and "±" in row.cells):
                row = Row(row.number, with_uncertainties(row.cells))
            count = len(row.cells)
            fits = count == len(header) or (count >= len(header) - 1 and has_remarks)
        else:
            count = len(row.cells)
            trailing = count == usual and not any(row.cells[len(header) :])
            fits = not self.delimiter or count <= len(header) or trailing
        if fits:
            return row
        if is_summary(str(row.cells[0])):
            self.account.leave_out("as summaries: row", [row.number], warn=True)
            return None
        raise FileFormatError(
            f"row {row.number} has {count} cells, but the header has {len(header)}. Give each "
            "column one name and one value, and use semicolons if numbers or names hold "
            f"{'spaces' if is_spaced(self.delimiter) else 'commas'}."
        )


def _is_needed(setting: Setting, header: tuple[str, ...], names: tuple[str, ...]) -> bool:
    """A column outranks a heading, which may be nominal. A further component must be seen."""
    columns = [column for label in header if (column := parse_header(label))]
    given = setting.column
    if given.quantity == "rho":
        return all(column.quantity not in ("rho", "y") for column in columns)
    alike = [column for column in columns if column.quantity == given.quantity]
    if given.quantity == "y" or not alike:
        return given.quantity != "y"
    is_another = given.number > 1 and all(column.number != given.number for column in alike)
    is_known = any(is_called(name, given.name) for name in names)
    is_solute = given.name and not (given.basis.is_fraction and is_known)
    return bool(is_another or (is_solute and all(column.name != given.name for column in alike)))


def _check_stray(row: Row) -> None:
    numbers = sum(map(looks_numeric, row.cells))
    if not row.comment and numbers > max(2, 0.7 * len(filled(row))):
        raise FileFormatError(
            f"row {row.number} holds numbers but stands above the header. "
            "Move it below, or start it with # to skip it."
        )


def _check_interruption(note: Row, section: Section, delimiter: str) -> None:
    """A row of words among the data must not be the start of another table."""
    header = section.header.cells
    used = [index for index, label in enumerate(header) if parse_header(str(label))]
    words = [str(cell_at(note.cells, index)) for index in used]
    symbols = sum(bool(re.fullmatch(r"\S{1,2}|.*[\d/(_].*", word)) for word in words)
    is_header = all(words) and len(note.cells) <= len(header) + 1
    is_header = is_header and (2 * symbols >= len(used) or not is_spaced(delimiter))
    if section.settings or (is_header and all(len(word.split()) < 3 for word in words)):
        raise FileFormatError(
            f"row {note.number} ({line_of(note, delimiter)[:40]!r}) may begin a table of something "
            "else. If so, remove that table. If it is only a remark, delete it."
        )
