import gzip
import inspect
import io
import os
import random
import signal
from pathlib import Path
from typing import Any, Iterable

import dask.bag
import fsspec
import pytest
from distributed import Client, LocalCluster
from samples import EXAMPLES, command, python, sample_log

import aifv
from aifv.dask import read_text

LOG = sample_log(60_000)
LINES = LOG.decode().splitlines(keepends=True)


def lines_in(bag: Any) -> Any:
    return bag.compute(scheduler="sync")


@pytest.fixture
def archive(tmp_path: Path) -> Path:
    path = tmp_path / "log.aifv"
    path.write_bytes(command("--segment-size=64K", data=LOG))
    return path


@pytest.mark.parametrize("seed", range(40))
def test_it_gives_the_lines_that_dask_finds_in_the_original(seed: int, tmp_path: Path) -> None:
    pick = random.Random(seed)
    bits = [b"\n", b"\n", b"\r\n", b"\r", b"needle", "ü".encode(), b"long" * 90, sample_log(9)]
    streams = [b"".join(pick.choices(bits, k=pick.choice([0, 1, 30]))) for _ in range(4)]
    (tmp_path / "log").write_bytes(b"".join(streams))
    (tmp_path / "log.aifv").write_bytes(b"".join(
        command(f"--segment-size={pick.choice([3, 100, 999])}", data=data) for data in streams))
    expected = lines_in(dask.bag.read_text(str(tmp_path / "log")))
    size = pick.choice([23, 300, 5000])
    assert lines_in(read_text(tmp_path / "log.aifv", blocksize=size)) == expected
    for texts in ("needle",), ("ü", "GET"), ("g\n",), ("",), tuple[str, ...]():
        assert lines_in(read_text(tmp_path / "log.aifv", texts, blocksize=size * 9)) == [
            line for line in expected if any(text in line for text in texts)]


def test_it_has_every_argument_of_dasks() -> None:
    assert set(inspect.signature(dask.bag.read_text).parameters) <= set(
        inspect.signature(read_text).parameters)


@pytest.mark.parametrize("keywords", [
    {"linedelimiter": "|"}, {"linedelimiter": "\r\n"}, {"linedelimiter": ""},
    {"files_per_partition": 2, "include_path": True}, {"encoding": "ascii", "errors": "replace"},
    {"compression": None, "collection": False}])
def test_each_argument_does_what_dasks_does(keywords: Any, tmp_path: Path) -> None:
    def result_of(read: Any, pack: Any) -> Any:
        for name in "abc":
            (tmp_path / name).write_bytes(pack(f"{name}|ü\r\n|\rx\ny".encode()))
        bag = read(f"{tmp_path}/*", **keywords)
        parts = bag if isinstance(bag, list) else bag.to_delayed()
        return [list(part) for part in dask.compute(*parts, scheduler="sync")]

    expected = result_of(dask.bag.read_text, bytes)
    assert result_of(read_text, aifv.compress) == result_of(read_text, bytes) == expected


def test_it_reads_other_compressions_as_dask_does(tmp_path: Path) -> None:
    (tmp_path / "log.gz").write_bytes(gzip.compress(b"one\ntwo\n"))
    assert lines_in(read_text(tmp_path / "log.gz", "tw")) == ["two\n"]


@pytest.mark.parametrize("work", [
    lambda bag: dask.bag.zip(bag, bag), lambda bag: bag.product(bag).count(),
    lambda bag: bag.map(lambda one, other: one + other, bag), lambda bag: bag.repartition(5),
    lambda bag: bag.map_partitions(lambda lines: [len(list(lines))]).sum(),
    lambda bag: dask.bag.concat([bag, bag]).distinct().topk(3),
    lambda bag: bag.persist(scheduler="sync").map(len).std()])
def test_an_operation_may_use_a_bag_twice(work: Any, tmp_path: Path) -> None:
    (tmp_path / "log").write_bytes(sample_log(20))
    (tmp_path / "log.aifv").write_bytes(aifv.compress(sample_log(20)))
    assert lines_in(work(read_text(tmp_path / "log.aifv"))) == lines_in(
        work(dask.bag.read_text(str(tmp_path / "log"))))


def test_it_reads_a_range_of_times(archive: Path) -> None:
    bag = read_text(archive, blocksize="100 kB", since="2023-11-15 00:00Z",
                    until="2023-11-15 03:00Z")
    assert lines_in(bag) == LINES[6400:17201]


def test_it_takes_a_time_format_and_passes_warnings_on(tmp_path: Path) -> None:
    (tmp_path / "a.aifv").write_bytes(aifv.compress(b"5/10/20 10:00 IST a\n"))
    (tmp_path / "b.aifv").write_bytes(aifv.compress(b"5/09/20 10:00 b\n"))
    bag = read_text(tmp_path / "*.aifv", since="2020-10-01", until="1 hour ago",
                    time_format="%d/%m/%y %R")
    with pytest.warns(RuntimeWarning, match="a.aifv: its times are in IST") as caught:
        assert bag.compute(scheduler="sync") == ["5/10/20 10:00 IST a\n"]
    assert len(caught) == 1


def test_it_reads_a_live_log_as_it_was_when_planned(tmp_path: Path) -> None:
    with aifv.open(tmp_path / "log.aifv", "a") as log:
        log.write(LOG)
        log.flush()
        bag = read_text(tmp_path / "log.aifv", blocksize="500 kB")
        log.write(b"later\n")
        log.flush()
        assert lines_in(bag) == LINES
        assert lines_in(read_text(tmp_path / "log.aifv")) == LINES + ["later\n"]


def test_the_recipe_for_workers_works(tmp_path: Path) -> None:
    (tmp_path / "app.log.aifv").write_bytes(aifv.compress(b"one\ntwo\n"))
    assert python(tmp_path, str(EXAMPLES / "with_dask_workers.py"), quiet=False) == "2\n2\n"


def test_it_splits_a_file_of_version_1() -> None:
    path = Path(__file__).parents[1] / "golden" / "good-long-segments.aifv"
    bag = read_text(path, blocksize="100 kB", encoding="latin-1")
    assert bag.npartitions > 6
    assert "".join(lines_in(bag)).encode("latin-1") == aifv.open(path).read()


def test_it_takes_patterns_and_encodings(tmp_path: Path) -> None:
    for name in "ab":
        (tmp_path / name).write_bytes(
            command("--segment-size=3", data=f"{name}\nĊ{name}\n".encode("utf-16")))
    bag = read_text(f"{tmp_path}/*", "Ċ", blocksize=1, encoding="utf-16", include_path=True)
    assert lines_in(bag) == [("Ċa\n", f"{tmp_path}/a"), ("Ċb\n", f"{tmp_path}/b")]
    with pytest.raises(ValueError, match="No files"):
        read_text(f"{tmp_path}/c*")
    with pytest.raises(ValueError, match="no compression 'gizp'"):
        read_text(f"{tmp_path}/a", compression="gizp")


def test_a_partition_reads_only_its_part(archive: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    system = fsspec.filesystem("memory")
    system.pipe("/log.aifv", archive.read_bytes())
    sizes = []
    cat_file = system.cat_file

    def counting(path: str, start: int, end: int) -> Any:
        sizes.append(end - start)
        return cat_file(path, start=start, end=end)

    monkeypatch.setattr(system, "cat_file", counting)
    parts = read_text("memory://log.aifv", blocksize=len(LOG) // 5).to_delayed()
    assert sum(sizes) < 1000
    assert lines_in(parts[3])
    assert sum(sizes) < archive.stat().st_size / 3


@pytest.mark.parametrize("match", [None, "absent"])
def test_no_damage_goes_unnoticed(archive: Path, match: Any) -> None:
    packed = archive.read_bytes()
    markers = [at for at in range(len(packed)) if packed.startswith(packed[:4], at)]
    for spoilt in (packed[:markers[7]] + packed[markers[8]:], packed[markers[1]:], packed[:-1],
                   packed[:markers[-1]], packed + b"x", LOG[:999],
                   *(packed[:at] + bytes([packed[at] ^ 1]) + packed[at + 1:]
                     for at in (markers[5], markers[5] + 7, markers[5] + 99))):
        archive.write_bytes(spoilt)
        with pytest.raises(aifv.BadAifvFile, match="log.aifv: .* at offset"):
            lines_in(read_text(archive, match, blocksize=30_000))


def test_a_cluster_gets_every_line_although_a_worker_is_killed(archive: Path) -> None:
    victim = archive.with_name("victim")

    def die_once_in_mid_job(partition: Iterable[str]) -> list[tuple[str, int]]:
        lines = list(partition)
        if LINES[30_000] in lines and not victim.exists():
            victim.write_text(str(os.getpid()))
            os.kill(os.getpid(), signal.SIGKILL)
        return [(line, os.getpid()) for line in lines]

    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None,
                      local_directory=str(archive.parent)) as cluster, Client(cluster) as client:
        workers = set(client.run(os.getpid).values())
        bag = read_text(archive, blocksize="100 kB")
        assert set(bag.map_partitions(lambda lines: [os.getpid()]).compute()) == workers
        assert [line for line, _ in bag.map_partitions(die_once_in_mid_job).compute()] == LINES
        assert int(victim.read_text()) in workers
        assert read_text(archive, "needle").count().compute() == LOG.count(b"needle")


def test_it_reads_the_files_that_it_was_given_however_they_are_renamed(tmp_path: Path) -> None:
    live, older = tmp_path / "app.log.aifv", tmp_path / "app.log.1.gz"
    live.write_bytes(aifv.compress(b"second\n"))
    older.write_bytes(gzip.compress(b"first\n"))
    bag = read_text(str(tmp_path / "app.log*"))
    older.rename(tmp_path / "app.log.2.gz")
    older.write_bytes(gzip.compress(b"other\n"))
    live.rename(tmp_path / "app.log.000001.aifv")
    live.write_bytes(aifv.compress(b"later, and longer\n"))
    assert bag.compute(scheduler="sync") == ["first\n", "second\n"]
    (tmp_path / "app.log.000001.aifv").unlink()
    with pytest.raises(FileNotFoundError, match="replaced or removed"):
        bag.compute(scheduler="sync")


def test_a_remote_file_that_has_been_replaced_fails_and_one_that_has_grown_does_not() -> None:
    system, first = fsspec.filesystem("memory"), aifv.compress(b"first\n")
    system.pipe("/replaced.aifv", first)
    bag = read_text("memory://replaced.aifv")
    system.pipe("/replaced.aifv", first + aifv.compress(b"more\n"))
    assert bag.compute(scheduler="sync") == ["first\n"]
    system.pipe("/replaced.aifv", aifv.compress(b"other\n"))
    with pytest.raises(FileNotFoundError, match="replaced or removed"):
        bag.compute(scheduler="sync")


def test_workers_get_the_dictionary(tmp_path: Path) -> None:
    lines = sample_log(3000).splitlines(keepends=True)
    known = aifv.Dictionary(aifv.train(sample_log(500, 2)))
    (path := tmp_path / "messages.aifv").write_bytes(b"".join(
        aifv.compress(b"".join(lines[at:at + 30]), dictionary=known) for at in range(0, 3000, 30)))
    bag = read_text(path, blocksize=20_000, dictionary=known)
    assert bag.npartitions > 1
    assert bag.compute(num_workers=2) == [line.decode() for line in lines]


def test_closing_a_file_of_fsspec_closes_the_one_within() -> None:
    class Upload(io.BytesIO):
        def commit(self) -> None:
            self.close()

    for within, is_fsspecs in (Upload(), True), (io.BytesIO(), False):
        file = fsspec.compression.compr["aifv"](within, mode="w")
        file.write(b"stored")
        file.close()
        assert within.closed == is_fsspecs
