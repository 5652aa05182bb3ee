"""A hundred million rows through `archive_of`, on local workers that could not hold them."""

import time
from collections.abc import Iterator

import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

from pareto_archive import AdaptiveGrid, Hypervolume, Unbounded
from pareto_archive.integrations.dask import archive_of
from support.harness import duration, markdown
from support.memory import resident
from support.workloads import Floats, closing

TITLE = "Many workers"
ABOUT = """
`archive_of` on 100 million rows of three objectives (2.4 GB), in 100 partitions, on two local
workers that may use 600 MB each.
"""
ROWS, PARTITION_ROWS, OBJECTIVES = 100_000_000, 1_000_000, 3
WORKERS, WORKER_BYTES = 2, 600_000_000


def partition(block_id: tuple[int, int]) -> Floats:
    return closing(PARTITION_ROWS, OBJECTIVES, seed=block_id[0])


def lines(client: Client) -> Iterator[list[str]]:
    chunks = (PARTITION_ROWS,) * (ROWS // PARTITION_ROWS), (OBJECTIVES,)
    data = da.map_blocks(partition, chunks=chunks, meta=np.empty((0, 0)))
    start = time.perf_counter()
    data.sum().compute()
    yield ["making the rows alone", duration(time.perf_counter() - start), "", ""]
    for rule in (AdaptiveGrid(100), Hypervolume(100), Unbounded()):
        start = time.perf_counter()
        archive = archive_of(data, rule)
        took = time.perf_counter() - start
        number, row = divmod(int(archive.ids[-1]), PARTITION_ROWS)
        assert np.array_equal(partition((number, 0))[row], archive.points[-1])
        peak = max(client.run(resident, "VmHWM").values())
        yield [f"`{rule!r}`", duration(took), f"{len(archive):,}", f"{peak / 1e6:.0f} MB"]


def report() -> str:
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=WORKERS, memory_limit=WORKER_BYTES, **options) as cluster,
        Client(cluster) as client,
    ):
        return markdown(["work", "time", "members", "a worker's peak so far"], lines(client))
