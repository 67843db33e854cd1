"""However one table is written, it gives the same numbers or a refusal."""

from random import Random

import pytest

from mixlib.errors import FileFormatError
from tests.readers.random_tables import EXPECTED, M1, M2, Writer
from tests.readers.samples import assert_same_rows, book

pytestmark = pytest.mark.filterwarnings("ignore::mixlib.errors.MixlibWarning")

TRIALS = 80


def as_file(writer, sheets):
    if writer.delimiter == "xlsx":
        texts = {name: "\n".join(map(",".join, rows)) for name, rows in sheets.items()}
        return book(**texts)
    return "\n".join(map(writer.delimiter.join, sheets["data"]))


@pytest.mark.parametrize("layout", ["long", "blocks", "wide", "side_by_side", "sheets"])
@pytest.mark.slow
def test_the_same_table_or_a_refusal(read, layout):
    refused = 0
    for seed in range(TRIALS):
        writer = Writer(Random(f"{layout} {seed}"))
        sheets = writer.write(layout)
        try:
            assert_same_rows(read(as_file(writer, sheets), (M1, M2)), EXPECTED)
        except FileFormatError:
            refused += 1
        except AssertionError as error:
            error.add_note(f"seed {seed}, parted by {writer.delimiter!r}: {sheets}")
            raise
    # Gauge pressures, which are a fifth of the tables, are always refused.
    assert refused < TRIALS / 2
