"""However one table is written, it gives the same numbers."""

from random import Random

import pytest

from mixlib.errors import FileFormatError
from tests.readers.random_tables import EXPECTED, M1, M2, Writer
from tests.readers.samples import assert_same_rows, book

pytestmark = pytest.mark.filterwarnings("ignore::mixlib.errors.MixlibWarning")

TRIALS = 60


def as_file(writer, sheets):
    if writer.delimiter == "xlsx":
        texts = {name: "\n".join(map(",".join, rows)) for name, rows in sheets.items()}
        return book(**texts)
    return "\n".join(map(writer.delimiter.join, sheets["data"]))


@pytest.mark.parametrize("layout", ["long", "blocks", "wide", "side_by_side", "sheets"])
def test_the_same_table(read, layout):
    for seed in range(TRIALS):
        writer = Writer(Random(f"{layout} {seed}"))
        sheets = writer.write(layout)
        try:
            assert_same_rows(read(as_file(writer, sheets), (M1, M2)), EXPECTED)
        except (AssertionError, FileFormatError) as error:
            error.add_note(f"seed {seed}, parted by {writer.delimiter!r}: {sheets}")
            raise
