"""A million rows in twenty partitions. With a `distributed.Client` open, its workers do this."""

import dask.array as da

from pareto_archive import AdaptiveGrid
from pareto_archive.integrations.dask import archive_of

data = da.random.default_rng(1).random((1_000_000, 3), chunks=(50_000, 3))
archive = archive_of(data, AdaptiveGrid(20))
print(f"{len(archive)} solutions; the first is row {archive.ids[0]}: {archive.points[0]}")
