import array
import gzip
import io
import os
import random
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, Callable

import fsspec
import pytest
from samples import command, python, sample_log

import aifv

LOG = sample_log(30_000)
GOLDEN = Path(__file__).parents[1] / "golden"


def outcome(work: Callable[[], object]) -> object:
    try:
        return work()
    except (OSError, ValueError, TypeError, LookupError):
        return "refused"


def file_class(module: Any) -> Any:
    return gzip.GzipFile if module is gzip else aifv.AifvFile


class Unseekable:
    def __init__(self, data: bytes) -> None:
        self.read = io.BytesIO(data).read


def test_it_writes_what_the_command_writes() -> None:
    assert aifv.compress(LOG) == aifv.compress(LOG, -1) == command(data=LOG)
    assert aifv.compress(bytearray(LOG), 1, threads=2) == command("-1", data=LOG)
    assert aifv.decompress(command(data=LOG) * 2, threads=2) == LOG * 2
    assert command("--version").split()[1].decode() == aifv.__version__


def test_it_reads_the_golden_files() -> None:
    for path in GOLDEN.rglob("good-*.aifv"):
        if not (known := path.with_suffix(".dictionary")).exists():
            known = GOLDEN / "version-4" / "log.dictionary"
        assert (aifv.open(path, dictionary=known.read_bytes()).read()
                == command("-dcD", str(known), str(path)))


@pytest.mark.parametrize("work", [
    lambda z, p: z.decompress(b""),
    lambda z, p: z.decompress(z.compress(b"", 0) + z.compress(memoryview(b"two"), -1)),
    lambda z, p: z.compress("text"),
    lambda z, p: z.decompress(b"plain"),
    lambda z, p: (p.write_bytes(b""), z.open(p).read()),
    lambda z, p: z.open(p, "rt", encoding="utf-8").readlines(),
    lambda z, p: z.open(os.fsencode(p), "rt", newline="", encoding="latin-1").readlines(),
    lambda z, p: list(z.open(io.BytesIO(p.read_bytes()))),
    lambda z, p: (z.open(p).readable(), z.open(p).writable(), z.open(p).name, z.open(p).peek(1)),
    lambda z, p: z.open(p).write(b"x"),
    lambda z, p: z.open(p, "wb").read(),
    lambda z, p: z.open(p, "x"),
    lambda z, p: z.open(p, "rbt"),
    lambda z, p: z.open(p, "rb", encoding="utf-8"),
    lambda z, p: z.open(p.with_name("missing")),
    lambda z, p: z.open(7),
    lambda z, p: (f := z.open(p), f.close(), f.close(), f.read()),
    lambda z, p: (f := z.open(p, "at"), f.write("x\n"), f.close(), z.open(p).read())[1:],
    lambda z, p: (f := z.open(p, "w"), f.close(), z.open(p).read())[1:],
    lambda z, p: (f := z.open(p, "w"), f.write(array.array("i", [1])), bool(f.seek(7)), f.tell(),
                  f.close(), z.open(p).read())[1:],
    lambda z, p: (f := z.open(p, "w"), f.write(b"ab"), f.seek(1)),
    lambda z, p: (b := io.BytesIO(), z.open(b, "w").close(), b.closed)[2],
    lambda z, p: (f := file_class(z)(p, "wb", 6, None, 0), f.write(data=b"x"), f.flush(2),
                  f.mode == gzip.WRITE, f.fileobj.name, f.close(), f.fileobj)[1:],
    lambda z, p: (f := z.open(p), f.mtime, f.mode == gzip.READ, f.read(size=2), f.rewind(),
                  f.readinto(bytearray(99)), f.isatty(), f.fileno() == f.fileobj.fileno())[1:],
    lambda z, p: file_class(z)(fileobj=p.open("rb+")).read(),
    lambda z, p: (f := z.open(Unseekable(p.read_bytes())), f.seek(2), f.read())[1:],
    lambda z, p: (f := z.open(p, "rt", encoding="utf-8"), f.readline(), at := f.tell(), f.read(3),
                  f.seek(at), f.seek(0, 1), f.readlines(), f.seek(0, 2), f.read(None))[1:],
])
def test_each_case_ends_as_it_does_with_gzip(work: Any, tmp_path: Path) -> None:
    def with_module(module: Any) -> object:
        path = tmp_path / "log"
        path.write_bytes(module.compress("one\r\nzwö\rthree".encode()))
        return outcome(lambda: work(module, path))

    assert with_module(aifv) == with_module(gzip)


def test_a_mistake_does_not_cost_the_file(tmp_path: Path) -> None:
    path = tmp_path / "log"
    path.write_bytes(b"precious")
    assert outcome(lambda: aifv.open(path, "w", 10)) == "refused"
    assert outcome(lambda: aifv.open(path, "wt", encoding="none")) == "refused"
    with pytest.raises(aifv.BadAifvFile, match="plain text"):
        aifv.open(path, "a")
    assert path.read_bytes() == b"precious"


@pytest.mark.parametrize("threads", [1, 2])
def test_seeks_land_where_they_do_in_the_original(threads: int) -> None:
    file = io.BytesIO(b"head" + command("--segment-size=300K", data=LOG) + aifv.compress(LOG))
    file.seek(4)
    ours, plain = aifv.open(file, threads=threads), io.BytesIO(LOG * 2)
    pick = random.Random(1)
    for _ in range(150):
        whence = pick.randrange(3)
        offset = pick.randrange(2 * len(LOG)) - (0, plain.tell(), 2 * len(LOG))[whence]
        size = pick.choice([0, 10, 200_000])
        assert ours.seek(offset, whence) == plain.seek(offset, whence)
        assert (ours.read(size), ours.readline()) == (plain.read(size), plain.readline())
    assert (ours.seek(2**60), ours.read()) == (2 * len(LOG), b"")


def test_a_seek_passes_damage_that_reading_meets() -> None:
    packed = bytearray(command("--segment-size=100K", data=LOG))
    packed[len(packed) // 3] ^= 1
    lines: list[bytes] = []
    with pytest.raises(OSError, match=r"corrupt at offset \d+: \w"):
        for line in aifv.open(io.BytesIO(packed)):
            lines.append(line)
    assert lines and LOG.startswith(b"".join(lines))
    file = aifv.open(io.BytesIO(packed))
    file.seek(-9, io.SEEK_END)
    assert file.read() == LOG[-9:]


def test_truncation_and_limits_are_named() -> None:
    with pytest.raises(EOFError, match="truncated"):
        aifv.decompress(aifv.compress(LOG)[:-1])
    with pytest.raises(aifv.BadAifvFile, match="over a limit"):
        aifv.decompress(aifv.compress(LOG), max_output=len(LOG) - 1)


def test_flushed_lines_outlive_kills_and_forks(tmp_path: Path) -> None:
    script = """if True:
        import aifv, os, sys
        log = aifv.open("log", "at")
        print("before", file=log)
        if os.fork() == 0:
            sys.exit()
        os.wait()
        print("after", file=log, flush=True)
        os.kill(os.getpid(), 9)"""
    for _ in range(2):
        assert subprocess.run([sys.executable, "-Bc", script], cwd=tmp_path).returncode == -9
    with aifv.open(tmp_path / "log", "a"), pytest.raises(OSError, match="another writer"):
        aifv.open(tmp_path / "log", "a")
    assert command("-dc", str(tmp_path / "log")) == b"before\nafter\n" * 2


@pytest.mark.parametrize("first", "wa")
@pytest.mark.parametrize("second", "wax")
def test_no_mode_spoils_a_file_that_is_held(first: str, second: str, tmp_path: Path) -> None:
    with aifv.AifvFile(tmp_path / "log", first) as file:
        file.write(b"line\n")
        file.flush()
        with pytest.raises(OSError, match="another writer|exists"):
            aifv.open(tmp_path / "log", second)
    assert aifv.open(tmp_path / "log").read() == b"line\n"


@pytest.mark.parametrize("mode", "wa")
def test_a_forked_worker_keeps_no_closed_file_locked(mode: str, tmp_path: Path) -> None:
    assert python(tmp_path, "-c", f"""if True:
        import aifv, multiprocessing
        with aifv.open("log", "{mode}") as log:
            log.write(b"one ")
            pool = multiprocessing.get_context("fork").Pool(1)
        with aifv.open("log", "a") as log:
            log.write(b"two")
        pool.terminate()
        print(aifv.open("log").read())""") == "b'one two'\n"


@pytest.mark.parametrize("seeks", [False, True])
def test_a_reader_at_the_end_gets_what_comes_later(seeks: bool, tmp_path: Path) -> None:
    (tmp_path / "log").write_bytes(aifv.compress(LOG))
    reader = aifv.open(tmp_path / "log")
    assert (reader.seek(0, io.SEEK_END) if seeks else len(reader.read())) == len(LOG)
    for _ in range(2):
        with aifv.open(tmp_path / "log", "a") as log:
            for line in b"one\n", b"two\n":
                assert reader.read() == b""
                log.write(line)
                log.flush()
                assert reader.read() == line


def test_appending_saves_damage_that_it_must_drop(tmp_path: Path) -> None:
    (tmp_path / "log").write_bytes(aifv.compress(b"one\n") + LOG)
    with aifv.open(tmp_path / "log", "a") as file:
        file.write(b"two\n")
    assert aifv.open(tmp_path / "log").read() == b"one\ntwo\n"
    assert [path.read_bytes() for path in tmp_path.glob("log.damaged-*")] == [LOG]


def test_a_flushed_line_crosses_a_pipe_at_once() -> None:
    ends = os.pipe()
    with open(ends[0], "rb") as source, open(ends[1], "wb") as sink, aifv.open(sink, "w") as out:
        reader = aifv.open(source)
        for line in b"one\n", b"two\n":
            out.write(line)
            out.flush()
            assert reader.readline() == line


def test_a_failed_write_is_never_taken_for_success() -> None:
    file = aifv.open("/dev/full", "w")
    file.write(b"line\n")
    for call in "flush", "close":
        with pytest.raises(OSError, match="No space"):
            getattr(file, call)()
    assert file.closed


def test_threads_may_share_a_file() -> None:
    packed = io.BytesIO()
    lines = LOG.splitlines(keepends=True)[:5000]
    with aifv.open(packed, "w") as file, ThreadPoolExecutor(4) as pool:
        list(pool.map(file.write, lines))
    assert sorted(aifv.decompress(packed.getvalue()).splitlines(keepends=True)) == lines


@pytest.mark.parametrize("work, data", [
    (aifv.compress, LOG * 20), (aifv.decompress, aifv.compress(LOG) * 20)], ids=["in", "out"])
def test_other_threads_run_while_it_codes(work: Callable[[bytes], bytes], data: bytes) -> None:
    # With so long an interval, this thread gets the GIL only if the other gives it up or ends.
    # On a busy machine it may not wake up within one call, so the other repeats its work.
    most_rounds, rounds, has_run = 200, 0, False

    def repeat() -> None:
        nonlocal rounds
        while not has_run and rounds < most_rounds:
            work(data)
            rounds += 1

    usual = sys.getswitchinterval()
    sys.setswitchinterval(1000)
    try:
        thread = threading.Thread(target=repeat)
        thread.start()
        has_run = True
        thread.join()
        assert 0 < rounds < most_rounds
    finally:
        sys.setswitchinterval(usual)


def test_a_transaction_of_fsspec_commits_it(tmp_path: Path) -> None:
    system, path = fsspec.filesystem("file"), tmp_path / "log.aifv"
    with system.transaction:
        with system.open(str(path), "wb", compression="infer") as file:
            file.write(b"line\n")
        assert not path.exists()
    assert aifv.decompress(path.read_bytes()) == b"line\n"


def test_fsspec_infers_it(tmp_path: Path) -> None:
    for url in "memory://log.aifv", str(tmp_path / "log.aifv"):
        for mode in "wt", "at":
            with fsspec.open(url, mode, compression="infer") as file:
                file.write("line\n")
        with fsspec.open(url) as file:
            assert aifv.decompress(file.read()) == b"line\n" * 2
        with fsspec.open(url, compression="infer") as file:
            assert (file.seek(2), file.read()) == (2, b"ne\nline\n")


def test_readinto_makes_no_second_copy_and_loses_nothing_to_an_exception() -> None:
    data = sample_log(150_000)

    class Faltering(io.BytesIO):
        reads = 0

        def read(self, size: Any = -1) -> bytes:
            self.reads += 1
            if self.reads == 40:
                raise TimeoutError
            return super().read(min(size, 10_000))

    file, room = aifv.open(Faltering(aifv.compress(data))), bytearray(len(data) + 5)
    start = file.read(10)
    with pytest.raises(TimeoutError):
        file.readinto(room)
    tracemalloc.start()
    count = file.readinto(room)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert start + room[:count] == data and peak < len(data) // 4
    with pytest.raises(TypeError):
        file.readinto(b"immutable")
