"""A table that was pasted with the fences that make it code in Markdown."""

import re
from dataclasses import replace

from pareto_archive._cli.messages import InputError, listed
from pareto_archive._cli.reading.plain_text import Text, note_passed_lines

_FENCE = re.compile(r" {0,3}(`{3,}[^`,;|\t]*|~{3,}[\w ]*)")


def unfenced(text: Text, header_line: int | None) -> Text:
    """The text with all but its table made blank, so that the lines keep their numbers."""
    if b"```" not in text.head and b"~~~" not in text.head:
        return text
    head = text.bare_lines()
    fences = [number for number, line in enumerate(head, 1) if _FENCE.fullmatch(line)]
    if not fences or _n_rows(head[: fences[0] - 1]) > _n_rows(head[fences[0] :]):
        return text
    lines = list(text.lines())
    fences += [number for number, line in lines[len(head) :] if _FENCE.fullmatch(line)]
    ends = [*fences[1::2], len(lines) + 1]
    blocks = [range(start + 1, end) for start, end in zip(fences[::2], ends, strict=False)]
    sizes = {block: _n_rows([lines[number - 1][1] for number in block]) for block in blocks}
    outside = sum(_n_rows([line]) for _, line in lines) - sum(sizes.values()) - len(fences)
    tables = [block for block in blocks if (header_line in block if header_line else sizes[block])]
    if len(tables) > 1:
        starts = listed(str(block.start) for block in tables)
        raise InputError(f"{text.name}: its tables start on lines {starts}; pick one with --header")
    if tables and (header_line or sizes[tables[0]] >= outside):
        others = [line for line in lines if line[0] not in tables[0] and line[0] not in fences]
        note_passed_lines(text.name, "outside", others)
        lines = [(n, line if n in tables[0] else "") for n, line in lines[: tables[0].stop - 1]]
    whole = "".join(f"{line}\n" for _, line in lines).encode(errors="surrogateescape")
    return replace(text, head=whole, rest=iter(()), is_all_head=True)


def _n_rows(lines: list[str]) -> int:
    """How many of the lines could be rows of a table."""
    return sum(bool(re.search(r"(^|[\s,;|:\[])[-+]?\.?\d", line)) for line in lines)
