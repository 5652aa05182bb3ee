"""What is known of each column of some rows, to tell whether another row sums them up."""

from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from pareto_archive._support.types import Floats

# Of so many rows or fewer the values are kept, for their median.
_MOST_ROWS_KEPT = 1000
# The rows may have been rounded after their figures were worked out.
_TOLERANCE, _TOLERANCE_OF_TOTAL = 0.002, 0.01


@dataclass(frozen=True)
class ColumnSums:
    count: Floats
    total: Floats
    squares: Floats
    least: Floats
    most: Floats
    values: Floats | None

    @classmethod
    def of(cls, values: Floats) -> "ColumnSums":
        # NumPy is several times quicker along a few long rows than across many short ones.
        columns = np.ascontiguousarray(values.T)
        least = np.fmin.reduce(columns, axis=1, initial=np.inf)
        most = np.fmax.reduce(columns, axis=1, initial=-np.inf)
        count = np.full(len(columns), float(len(values)))
        if (is_missing := np.isnan(columns)).any():
            columns, count = np.where(is_missing, 0, columns), count - is_missing.sum(axis=1)
        with np.errstate(all="ignore"):
            total, squares = columns.sum(axis=1), np.einsum("ij,ij->i", columns, columns)
        return cls(count, total, squares, least, most, _if_few(values))

    def __add__(self, other: "ColumnSums") -> "ColumnSums":
        parts = [values for values in (self.values, other.values) if values is not None]
        with np.errstate(all="ignore"):
            return ColumnSums(
                self.count + other.count,
                self.total + other.total,
                self.squares + other.squares,
                np.fmin(self.least, other.least),
                np.fmax(self.most, other.most),
                _if_few(np.vstack(parts)) if len(parts) == 2 else None,
            )

    def bear_out(self, row: Floats, name: str) -> bool:
        """Whether one kind of figure gives all the values that a row has, as they are rounded.

        Two figures that fit too easily count only if the row's `name` asks for them.
        """
        known = np.isfinite(row) & (self.count > 1)
        if not known.any():
            return False
        places = [
            Decimal(repr(value)).normalize().as_tuple().exponent for value in row[known].tolist()
        ]
        # A sheet may round to whole numbers, but a small one would then fit nearly anything.
        rounding = np.minimum(0.5 * 10.0 ** np.minimum(np.array(places), 0), 0.05 * abs(row[known]))
        room = rounding + _TOLERANCE * abs(row[known])
        with np.errstate(all="ignore"):
            return any(
                bool((abs(np.array(figures)[:, known] - row[known]) <= room).any(axis=0).all())
                for figures in self._kinds_of_figure(row, name)
            )

    def has_any_total(self, row: Floats) -> bool:
        """Whether some value is close to the total or the mean of its column."""
        with np.errstate(all="ignore"):
            fits = np.isclose(row, [self.total, self.total / self.count], _TOLERANCE_OF_TOTAL, 0)
        return bool((fits & (self.count > 1)).any())

    def are_totals(self, row: Floats) -> bool:
        """Whether the row holds just the totals, and enough of them that this is no accident."""
        with np.errstate(all="ignore"):
            fits = (
                np.isclose(row, self.total, 1e-6, 0) & (self.least < self.most) & (self.count > 3)
            )
        return len(row) > 1 and bool(fits.all())

    def _kinds_of_figure(self, row: Floats, name: str) -> list[list[Floats]]:
        """A row may mix the figures of one kind, as `Best` does the least and the most."""
        mean = self.total / self.count
        scatter = self.squares - self.total * mean
        variances = [scatter / self.count, scatter / (self.count - 1)]
        deviations = np.sqrt([*variances, variances[1] / self.count])
        others = [*variances, *deviations, self.most - self.least]
        others += [self.count] * ("count" in name)
        if self.values is None and "median" in name:
            # The median of many rows is not kept, but lies within a deviation of their mean.
            others.append(np.clip(row, mean - deviations[0], mean + deviations[0]))
        elif self.values is not None:
            columns = [column[~np.isnan(column)] for column in self.values.T]
            others.append(np.array([np.median(each) if len(each) else np.nan for each in columns]))
            others.append(np.exp(np.array([np.log(each).sum() for each in columns]) / self.count))
        return [[self.total, mean], [self.least, self.most], *([figure] for figure in others)]


def _if_few(values: Floats) -> Floats | None:
    return values.copy() if len(values) <= _MOST_ROWS_KEPT else None
