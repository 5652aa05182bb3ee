"""Text as UTF-8. A file's own marks are followed, and a code page is never guessed."""

import codecs
import contextlib
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from pareto_archive._cli.messages import InputError, quoted
from pareto_archive._cli.reading import sources
from pareto_archive._input.cells import UNDECODED
from pareto_archive._support.extras import needs_extra

# UTF-32's little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 949, 950)] + ["gbk"]
_MOST_SUGGESTIONS = 3


def encoding_of(start: bytes, given: str | None) -> str | None:
    """What the first bytes or the user say. None is UTF-8 with no mark."""
    marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    if marked or given:
        return marked or given
    # A table is mostly ASCII, which in UTF-16 has a zero in every other byte.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 4, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def utf8_chunks(name: str, stream: io.BufferedReader, encoding: str | None) -> Iterator[bytes]:
    """The text in pieces. Bytes that should be UTF-8 pass unchecked, as most are never shown."""
    if encoding == "utf-8-sig" and stream.peek().startswith(codecs.BOM_UTF8):
        stream.read(len(codecs.BOM_UTF8))
    chunks = iter(lambda: stream.read(sources.CHUNK_BYTES), b"")
    if encoding in (None, "utf-8-sig"):
        yield from chunks
        return
    assert encoding is not None
    try:
        yield from (text.encode() for text in codecs.iterdecode(chunks, encoding))
    except UnicodeError as error:
        reason = getattr(error, "reason", error)
        raise InputError(
            f"{name}: it is not {encoding} throughout ({reason}); name its encoding with --encoding"
        ) from None


def check_decoded(texts: Iterable[str | None]) -> None:
    """Refuse rows, or a header, that must be shown as text and are not UTF-8."""
    undecoded = [text for text in texts if text and not text.isascii() and UNDECODED.search(text)]
    if undecoded:
        raise not_utf8(getattr(undecoded[0], "place", None) or "in the table", undecoded)


def not_utf8(place: str, texts: Sequence[str]) -> InputError:
    """The error for undecoded texts, which shows how the first reads in the likely code pages."""
    words = (word for word in re.split(r"[,;\t\r\n]", texts[0]) if UNDECODED.search(word))
    raw = next(words, texts[0]).encode(errors="surrogateescape")
    context = "\n".join(texts).encode(errors="surrogateescape")
    try:
        likely, advice = _likely_code_pages(context), ""
    except ModuleNotFoundError as error:
        likely, advice = [], f". For more suggestions, {error}"
    readings: dict[str, str] = {}
    for page in ["cp1252", *likely]:
        with contextlib.suppress(UnicodeDecodeError):
            readings.setdefault(raw.decode(page), page)
    choices = [f"--encoding {page} reads {quoted(read)}" for read, page in readings.items()]
    choices = choices or ["--encoding NAME, such as cp1251 or cp932"]
    return InputError(
        f"{place}: the text is not UTF-8, and a file does not say which code page it uses. "
        f"Name it: {'; '.join(choices[:_MOST_SUGGESTIONS])}{advice}"
    )


def _likely_code_pages(context: bytes) -> list[str]:
    with needs_extra("cli"):
        from charset_normalizer import from_bytes

    return [match.encoding for match in from_bytes(context[: 1 << 16], cp_isolation=_CODE_PAGES)]
