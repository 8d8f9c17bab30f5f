"""Dictionaries, and the incremental coders."""

import copy
import io
import logging
import lzma
import pickle
import random
from pathlib import Path
from typing import Any

import pytest
from samples import command, sample_log

import aifv

SAMPLE, LATER = sample_log(2000), sample_log(3000, 2)
BYTES = aifv.train(SAMPLE)
KNOWN = aifv.Dictionary(BYTES)


def test_a_dictionary_is_the_commands_and_survives_pickling(tmp_path: Path) -> None:
    assert command("--train=-", data=SAMPLE) == BYTES == bytes(KNOWN)
    (tmp_path / "known").write_bytes(BYTES)
    packed = command("-D", str(tmp_path / "known"), data=LATER[:900])
    for given in KNOWN, BYTES, pickle.loads(pickle.dumps(KNOWN)), copy.deepcopy(KNOWN):
        assert aifv.compress(LATER[:900], dictionary=given) == packed
        assert aifv.decompress(packed, dictionary=given) == LATER[:900]
    with pytest.raises(aifv.BadAifvFile, match=f"{KNOWN.id:08x}"):
        aifv.decompress(packed)


def test_what_is_no_dictionary_is_refused_before_the_file_is_touched(tmp_path: Path) -> None:
    (path := tmp_path / "kept").write_bytes(b"kept")
    wrong: list[tuple[Any, type[Exception]]] = [("name", TypeError), (BYTES[:-1], aifv.BadAifvFile)]
    for given, failure in wrong:
        with pytest.raises(failure):
            aifv.open(path, "wb", dictionary=given)
    assert path.read_bytes() == b"kept"
    with pytest.raises(ValueError):
        aifv.train(b"")


def test_files_and_logs_take_one(tmp_path: Path) -> None:
    path = tmp_path / "app.log.aifv"
    for mode in "wb", "ab":
        with aifv.AifvFile(path, mode, dictionary=KNOWN) as file:
            file.write(LATER)
    handler = aifv.LogHandler(path, dictionary=KNOWN)
    handler.emit(logging.makeLogRecord({"msg": "last words"}))
    with aifv.open(path, dictionary=KNOWN) as file:  # while it has no end
        file.seek(2 * len(LATER) - 9)
        assert file.read() == LATER[-9:] + b"last words\n"
    handler.close()
    assert list(aifv.read_log(path, match="words", dictionary=KNOWN)) == ["last words\n"]
    with pytest.raises(aifv.BadAifvFile, match="needs a dictionary"):
        list(aifv.read_log(path, match="words"))


@pytest.mark.parametrize("dictionary", [None, KNOWN])
def test_a_flush_makes_all_readable_and_the_stream_goes_on(dictionary: Any) -> None:
    writer = aifv.Compressor(dictionary=dictionary)
    reader = aifv.Decompressor(dictionary=dictionary)
    for line in LATER.splitlines(keepends=True)[:50]:
        assert reader.decompress(writer.compress(line) + writer.flush(finish=False)) == line
        assert reader.needs_input and not reader.eof
    assert reader.decompress(writer.flush() + b"rest") == b""
    assert reader.eof and reader.unused_data == b"rest"


@pytest.mark.parametrize("writer_of, reader_of", [(lzma.LZMACompressor, lzma.LZMADecompressor),
                                                  (aifv.Compressor, aifv.Decompressor)])
def test_they_keep_lzmas_rules(writer_of: Any, reader_of: Any) -> None:
    pick = random.Random(1)
    writer = writer_of()
    packed = writer.compress(LATER) + writer.compress(memoryview(LATER)) + writer.flush()
    for call in writer.flush, lambda: writer.compress(b""):
        with pytest.raises(ValueError):
            call()
    for _ in range(20):
        reader, source, data = reader_of(), io.BytesIO(packed + b"trailer"), b""
        assert reader.needs_input and not reader.eof and reader.unused_data == b""
        while not reader.eof:
            most = pick.choice([1, 5000, 100_000] + [0] * (reader_of is aifv.Decompressor))
            more = reader.decompress(source.read(pick.randrange(1, 9000)) if reader.needs_input
                                     else b"", max_length=most)
            assert len(more) <= most
            data += more
        assert data == 2 * LATER and reader.unused_data + source.read() == b"trailer"
        assert not reader.needs_input
        with pytest.raises(EOFError):
            reader.decompress(b"")
    with pytest.raises((lzma.LZMAError, aifv.BadAifvFile)):
        reader_of().decompress(packed[:100] + bytes(50) + packed[150:])
    with pytest.raises(TypeError):
        pickle.dumps(reader_of())


def test_no_protocol_of_pickle_ends_the_process() -> None:
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        for coder in aifv.Compressor(), aifv.Decompressor():
            with pytest.raises(TypeError):
                pickle.dumps(coder, protocol)
        assert pickle.loads(pickle.dumps(KNOWN, protocol)) == KNOWN
