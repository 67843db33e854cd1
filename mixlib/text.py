"""Text that people typed, made fit to compare or to show."""

import re
import unicodedata

_SUPERSCRIPTS = re.compile("[⁻⁰¹²³⁴-⁹]+")


def plain(text: str) -> str:
    """Write superscripts, subscripts, dashes and odd spaces in their keyboard forms."""
    if not text.isascii():
        text = _SUPERSCRIPTS.sub(r"^\g<0>", re.sub("[º˚]", "°", text))
        text = re.sub("[−–‐‑]", "-", unicodedata.normalize("NFKC", text))
        text = re.sub("[\u200b-\u200f\ufeff\u00ad]", "", text)
    return " ".join(text.split())


def printable(text: str) -> str:
    """Text from a file, without the characters that would steer a terminal."""
    return "".join(letter if letter.isprintable() else " " for letter in text)
