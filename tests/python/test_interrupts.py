"""Exceptions that arrive in mid-call, and threads that outlive the interpreter."""

import contextlib
import io
import itertools
import random
import signal
import time
from pathlib import Path
from typing import Any, Callable

import pytest
from samples import command, python, sample_log

import aifv

LOG = sample_log(60_000)
LINES = LOG.splitlines(keepends=True)


class Interrupt(BaseException):
    pass


def interrupt_after(seconds: float, work: Callable[[], object]) -> None:
    """Calls `work`, raises Interrupt once, wherever it is by then, and swallows that.

    This is no context manager, since the alarm could ring in its `__exit__`, where nothing catches.
    """
    def interrupt(*_: object) -> None:
        raise Interrupt

    usual = signal.signal(signal.SIGALRM, interrupt)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        work()
        time.sleep(60)  # To call the alarm off would race with one that is on its way.
    except Interrupt:
        pass
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, usual)


class Faltering(io.BytesIO):
    """Every third call raises, before or after it has done its work."""

    def __init__(self, data: bytes = b"") -> None:
        super().__init__(data)
        self.calls = itertools.count(1)

    def falter(self, work: Callable[[], Any]) -> Any:
        call = next(self.calls)
        result = None if call % 6 == 0 else work()
        if call % 3 == 0:
            raise Interrupt
        return result

    def read(self, size: Any = -1) -> Any:
        return self.falter(lambda: io.BytesIO.read(self, min(size, 3000)))

    def write(self, data: Any) -> Any:
        return self.falter(lambda: io.BytesIO.write(self, data))


@pytest.mark.parametrize("mode", ["wb", "wt", "ab", "at"])
def test_an_interrupted_write_loses_nothing_before_it(mode: str, tmp_path: Path) -> None:
    pick = random.Random(1)
    lines: list[Any] = [line if "b" in mode else line.decode() for line in LINES]
    written = 0

    def write_for_long() -> None:
        nonlocal written
        for line in itertools.islice(itertools.cycle(lines), 100 * len(lines)):
            file.write(line)
            written += 1

    for turn in range(8):
        written = 0
        with aifv.open(tmp_path / str(turn), mode) as file:
            interrupt_after(pick.uniform(0.001, 0.02), write_for_long)
        begun = list(itertools.islice(itertools.cycle(LINES), written + 1))
        assert aifv.open(tmp_path / str(turn)).readlines() in (begun[:-1], begun)


@pytest.mark.parametrize("mode", ["rb", "rt", "read_log"])
def test_an_interrupted_read_skips_nothing(mode: str, tmp_path: Path) -> None:
    path = tmp_path / "log"
    path.write_bytes(aifv.compress(LOG) * 4)
    file = aifv.read_log(path) if mode == "read_log" else aifv.open(path, mode)
    lines: list[Any] = []
    for _ in range(10_000):
        # extend() has no Python code between taking a line and keeping it.
        interrupt_after(0.001, lambda: lines.extend(file))
        if len(lines) >= 4 * len(LINES):
            break
    lines.extend(file)
    assert [line if mode == "rb" else line.encode() for line in lines] == LINES * 4


@pytest.mark.parametrize("mode, call", [
    ("rb", "read"), ("rb", "read1"), ("rb", "readline"), ("rt", "read"), ("rt", "readline")])
def test_reading_goes_on_after_the_file_has_raised(mode: str, call: str) -> None:
    file = aifv.open(Faltering(command("--block-size=20K", data=LOG)), mode)
    pieces: list[Any] = []
    interrupts = 0
    while not pieces or pieces[-1]:
        try:
            pieces.append(getattr(file, call)(50_000))
        except Interrupt:
            interrupts += 1
    assert interrupts and b"".join(piece if mode == "rb" else piece.encode()
                                   for piece in pieces) == LOG


def test_writing_goes_on_after_the_file_has_raised() -> None:
    sink = Faltering()
    file = aifv.open(sink, "w")
    for line in LINES[:200]:
        with contextlib.suppress(Interrupt):
            file.write(line)
            file.flush()
    while not file.closed:
        with contextlib.suppress(Interrupt):
            file.close()
    assert aifv.decompress(sink.getvalue()) == b"".join(LINES[:200])


@pytest.mark.parametrize("work", [
    "aifv.compress(data)", "aifv.decompress(packed)", "aifv.open(io.BytesIO(packed)).read()",
    "aifv.open('out', 'w').write(data)", "next(aifv.read_log('absent', follow=True))",
    "logging.getLogger().error('x')"])
def test_a_daemon_thread_lets_the_interpreter_exit(work: str, tmp_path: Path) -> None:
    assert python(tmp_path, "-c", f"""if True:
        import aifv, io, logging, threading, time
        logging.getLogger().addHandler(aifv.LogHandler("log"))
        data = b"".join(b"line %d\\n" % (n * n) for n in range(9999))
        packed = aifv.compress(data)
        def work():
            while True:
                {work}
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.1)
        print("done")""") == "done\n"
