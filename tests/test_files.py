"""The CSV reader and writer, the guard of --out, and saving beside a file that is held open."""

import sys
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mixlib.csv_files import as_csv, decode, read_csv
from mixlib.errors import FileFormatError, InputError, MixlibWarning
from mixlib.files import claim, write_atomically


@settings(derandomize=True, max_examples=300)
@given(
    st.text("ab1,;.\n−±σε₁µ°ä†§", min_size=1),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
)
def test_unicode_is_never_misread(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "# µ, then °C\nlabel,x\nä,0.30\n0.5,1 ± 0.2\n",
        '"# µ; then °C";\r\nLabel;X\r\nä;0,30\r\n0,5;1 ± 0,2\r\n;\r\n',
        "#\nlabel\tx\t\nä\t0.30\t\n0.5\t1 ± 0.2\t\n",
    ],
)
def test_a_table_is_the_same_however_it_was_saved(tmp_path, text, encoding):
    (tmp_path / "a.csv").write_bytes(text.encode(encoding))
    rows = read_csv(tmp_path / "a.csv", ["label", "x"], numbers=["x"])
    assert rows == {3: {"label": "ä", "x": "0.30"}, 4: {"label": "0.5", "x": "1 ± 0.2"}}


def test_a_comma_that_may_mark_thousands_is_no_decimal_comma(tmp_path):
    (tmp_path / "a.csv").write_text("x;y\n0.5;1,650\n")
    assert read_csv(tmp_path / "a.csv", [], numbers=["x", "y"])[2]["y"] == "1,650"


@pytest.mark.parametrize(
    ("text", "cause"), [("", "lacks x"), ("x,x\n1,2", "two columns"), ("x,y\n\n1", "line 3")]
)
def test_a_bad_table_is_refused_with_its_cause(tmp_path, text, cause):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(FileFormatError, match=cause):
        read_csv(tmp_path / "a.csv", ["x"], numbers=["x"])


def test_written_text_is_no_formula_and_numbers_stay_numbers():
    row = dict(enumerate(["=1+1", "-1+A1", "-0.02", Decimal("-3.100"), float("nan"), None, [1]]))
    assert as_csv([row], list(row)).splitlines()[1] == b"'=1+1,'-1+A1,-0.02,-3.100,,,[1]"


def test_a_picture_is_ours_only_beside_a_marked_file(tmp_path):
    marks = {"a.txt": "by mixlib", "*.png": None}
    (tmp_path / "b.png").touch()
    with pytest.raises(InputError, match="b.png"):
        claim(tmp_path, marks)
    (tmp_path / "a.txt").write_text("by me")
    with pytest.raises(InputError, match="a.txt"):
        claim(tmp_path, marks)
    (tmp_path / "a.txt").write_text("by mixlib")
    claim(tmp_path, marks)


def test_a_file_that_is_held_open_is_saved_beside_it_until_it_is_closed(tmp_path, monkeypatch):
    table = tmp_path / "results.csv"
    table.write_text("old")
    replace = Path.replace

    def as_on_windows(draft, target):
        if target == table and not held.closed:
            raise PermissionError
        return replace(draft, target)

    if sys.platform != "win32":
        monkeypatch.setattr(Path, "replace", as_on_windows)
    with table.open() as held, pytest.warns(MixlibWarning, match="close .*results.csv"):
        write_atomically(table, "new")
    assert {path.read_text() for path in tmp_path.iterdir()} == {"old", "new"}
    write_atomically(table, "newer")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["newer"]
