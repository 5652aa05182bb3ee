"""The command's view of a table, as the subject of a picture."""

from pareto_archive._cli.pictures.view import Series, View
from pareto_archive._plot import Heading, Layer, Subject


def subject_of(view: View) -> Subject:
    layout = view.layout

    def layer(series: Series) -> Layer:
        cells = [[cell.strip() for cell in layout.cells(row)] for row in series.rows]
        return Layer(series.name, series.points, cells)

    names = [name or layout.label(column) for column, name in enumerate(layout.names)]
    return Subject(
        list(map(layer, view.fronts)),
        view.maximize,
        view.archive,
        backdrop=list(map(layer, view.others)),
        picked=view.picked and layer(view.picked),
        heading=Heading(names, layout.objectives, view.label, layout.decimal),
        is_log=view.is_log,
        color_by=view.color_by,
    )
