"""Results as text and as HTML."""

from collections.abc import Iterable, Sequence
from html import escape
from itertools import islice
from typing import Any

#: A table is cut short after this many rows.
MOST_ROWS = 15
ORDERS = ("finite", "1/eps", "1/eps^2")


def series_cells(*series: complex) -> list[str]:
    return [f"{x.real + 0:.10g}{x.imag + 0:+.10g}j" if x else "0" for x in series]


class Displayed:
    """A result that prints as a title above a table."""

    def _table(self) -> tuple[str, Sequence[str], Iterable[Sequence[Any]]]:
        """The title, the heads of the columns and the rows."""
        raise NotImplementedError

    def _cells(self) -> tuple[str, list[list[str]]]:
        title, heads, rows = self._table()
        cells = [[str(x) for x in row] for row in islice(rows, MOST_ROWS + 1)]
        if len(cells) > MOST_ROWS:
            cells[-1] = ["..."] + [""] * (len(heads) - 1)
        return title, [list(heads), *cells]

    def __repr__(self) -> str:
        title, cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells)]
        lines = ["  ".join(x.ljust(n) for x, n in zip(row, widths)).rstrip() for row in cells]
        return "\n".join([title, *lines])

    def _repr_html_(self) -> str:
        title, (heads, *rows) = self._cells()
        lines = [
            "<tr>" + "".join(f"<{tag}>{escape(x)}</{tag}>" for x in row) + "</tr>"
            for tag, row in [("th", heads), *(("td", row) for row in rows)]
        ]
        return f"<table><caption>{escape(title)}</caption>{''.join(lines)}</table>"
