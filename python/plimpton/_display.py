"""Answers that are made to be looked at."""

import html
import json
import os
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

from ._native import Picture, digits

#: The rows that a notebook shows of a table.
SHOWN_ROWS = 20


def text_of(value: object) -> str:
    """`str`, for ints of any length too."""
    return digits(value) if type(value) is int else str(value)


def html_table(names: Sequence[str], rows: Iterable[Iterable[object]], note: str = "") -> str:
    """A table, with a line under it."""

    def line(tag: str, cells: Iterable[object]) -> str:
        texts = (html.escape(text_of(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    under = f"<p>{html.escape(note)}</p>" if note else ""
    return f"<table><thead>{line('th', names)}</thead><tbody>{body}</tbody></table>{under}"


class Explanation:
    """A triple worked through, from `explain`. It prints as `plimpton explain` does."""

    __module__ = "plimpton"

    def __init__(self, text: str, document: str) -> None:
        self._text = text
        self._document = document

    def to_dict(self) -> dict[str, Any]:
        """The fields of `plimpton explain --format json`."""
        # `int` alone refuses more than 4,300 digits.
        fields: dict[str, Any] = json.loads(self._document, parse_int=lambda n: int(Decimal(n)))
        return fields

    def __repr__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self._text)}</pre>"


class Figure:
    """A picture, from `draw` or `plot`. A `size` is its width, from 200 to 4096 pixels."""

    __module__ = "plimpton"

    def __init__(self, picture: Picture) -> None:
        self._picture = picture

    def svg(self, size: int | None = None) -> str:
        """A self-contained SVG document, 640 pixels wide unless told."""
        return self._picture.svg(size)

    def png(self, size: int | None = None) -> bytes:
        """A PNG file's bytes, 1280 pixels wide unless told."""
        return self._picture.png(size)

    def save(self, path: str | os.PathLike[str], size: int | None = None) -> None:
        """Write a file whose name ends in .svg or .png. It appears whole or not at all."""
        ending = Path(path).suffix.lower()
        if ending not in (".svg", ".png"):
            raise ValueError("figures are SVG or PNG; end the name in .svg or .png")
        Picture.write(path, self.png(size) if ending == ".png" else self.svg(size).encode())

    def __repr__(self) -> str:
        title = self.svg().partition("<title>")[2].partition("</title>")[0]
        return f"<Figure: {html.unescape(title).strip()}>"

    def _repr_svg_(self) -> str:
        return self.svg()
