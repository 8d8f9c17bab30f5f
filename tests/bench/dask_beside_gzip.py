"""Times a Dask job on two worker processes, with a log as aifv and as gzip. Prints Markdown."""

import argparse
import gzip
import tempfile
import time
from pathlib import Path
from typing import Any

import dask.bag
from distributed import Client, LocalCluster

import aifv.dask

ABSENT = "checksum mismatch in block"


def race(bags: list[Any], passes: int) -> list[float]:
    """The best time of each, in turns. All must find the same."""
    best = [float("inf")] * len(bags)
    for _ in range(passes):
        results = set()
        for at, bag in enumerate(bags):
            start = time.perf_counter()
            results.add(bag.map(len).sum().compute())
            best[at] = min(best[at], time.perf_counter() - start)
        if len(results) != 1:
            raise RuntimeError(f"the results differ: {results}")
    return best


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("logs", nargs="+", type=Path)
    parser.add_argument("--passes", type=int, default=5)
    chosen = parser.parse_args()
    print("| log | job | partitions | aifv, s | gzip, s | times faster |")
    print("| --- " * 6 + "|")
    with tempfile.TemporaryDirectory() as folder, LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
            local_directory=folder) as cluster, Client(cluster):
        ours, theirs = Path(folder, "log.aifv"), Path(folder, "log.gz")
        for log in chosen.logs:
            ours.write_bytes(aifv.compress(log.read_bytes()))
            theirs.write_bytes(gzip.compress(log.read_bytes(), 6))
            lines = dask.bag.read_text(str(theirs), errors="replace")
            for job, match, peer in (("all lines", None, lines),
                                     ("a search", ABSENT, lines.filter(lambda x: ABSENT in x))):
                bag = aifv.dask.read_text(ours, match, errors="replace")
                seconds = race([bag, peer], chosen.passes)
                print(f"| {log.name} | {job} | {bag.npartitions} | {seconds[0]:.2f} "
                      f"| {seconds[1]:.2f} | {seconds[1] / seconds[0]:.1f} |")


if __name__ == "__main__":
    main()
