"""The page to explore a front in, as the contents of a file."""

from pareto_archive._cli.pictures.subject import subject_of
from pareto_archive._cli.pictures.view import View
from pareto_archive._cli.reading.encodings import check_decoded
from pareto_archive._plot.page import html_of


def contents(view: View, path: str) -> bytes:
    shown = [*view.fronts, *view.others, *filter(None, [view.picked])]
    check_decoded([view.layout.header, *(row for series in shown for row in series.rows)])
    return html_of(subject_of(view), view.title).encode()
