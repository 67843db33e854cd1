import openpyxl
import pytest

from mixlib.readers.read import read_measurements


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Read a text, bytes or a workbook as a file. The molar masses are 40 and 80 g/mol."""
    path = tmp_path_factory.mktemp("tables") / "data.txt"

    def read(content, molar_masses=(40.0, 80.0), **options):
        if isinstance(content, openpyxl.Workbook):
            content.save(path)
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_measurements(path, molar_masses, **options)

    return read
