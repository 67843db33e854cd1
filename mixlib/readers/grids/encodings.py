"""Bytes to text, in whatever encoding a file was saved."""

import re

from mixlib.errors import FileFormatError


def decode(data: bytes) -> str:
    """The text of a file in any usual encoding, with Unix line ends."""
    text = (
        _decode_wide(data) if data[:1000].count(0) > len(data[:1000]) / 8 else _decode_bytes(data)
    )
    if len(re.findall("[\0-\x08]", text[:1000])) > 20:
        raise FileFormatError("this is not text, xlsx or ThermoML. Save it as CSV or xlsx.")
    return re.sub("\r{1,2}\n|\r", "\n", re.sub("[\ufeff\0\x1a]", "", text))


def _decode_wide(data: bytes) -> str:
    """UTF-16 or UTF-32, marked or not: only the right one finds the digits."""
    codes = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]
    heads = {code: data[:100_000].decode(code, "replace") for code in codes}
    best = max(codes, key=lambda code: len(re.findall("[0-9][.,0-9]|\ufeff", heads[code])))
    return data.decode(best, "replace")


def _decode_bytes(data: bytes) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

    # A few signs are too little for a detector alone: prefer the reading that spells units.
    sample = b"\n".join(line for line in data.splitlines() if not line.isascii())[:20_000]
    pages = ["cp1252", "mac_roman", "cp850", *(match.encoding for match in from_bytes(sample))]
    pages += ["cp1253", "gb18030", "cp932"]
    pages.insert(0 if re.search(b"\xc2[\xb0-\xb7]|\xef\xbb\xbf", sample) else 99, "utf-8")
    signs = re.compile(r"[°º][CF]|℃|m[²³]|\bρ(?![^\W_])|[gl3³]·[cdmkL]|^\ufeff")
    best = max(pages, key=lambda page: len(signs.findall(sample.decode(page, "replace"))))
    return data.decode(best, "replace")
