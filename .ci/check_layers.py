"""Fails if a source file includes a later layer than its own. docs/architecture.md lists them."""

import re
import sys
from pathlib import Path
from typing import Iterator, Optional

ROOT = Path(__file__).resolve().parents[1]

LAYERS = [
    "plugin/support", "plugin/code", "plugin/entropy", "plugin/model", "plugin/query",
    "plugin/stream", "plugin/foreign", "plugin/logs", "plugin/c", "plugin/python", "filters",
    "filters/cli",
]

# Within a layer, each of these folders may use the layer's own floor and the folders before it.
ROOMS = [
    ["plugin/model/lz", "plugin/model/log", "plugin/model/log/scan", "plugin/model/log/encode"],
    ["plugin/model/lz", "plugin/model/log", "plugin/model/log/decode"],
    ["plugin/stream/format", "plugin/stream/encode"],
    ["plugin/stream/format", "plugin/stream/decode", "plugin/stream/seek"],
    ["plugin/logs/write"],
    ["plugin/logs/read"],
]

# The layer of each public header of the plugin, by the start of its name.
PUBLIC = {
    "plugin/support": "export dictionary error params report detail/failure detail/requirements",
    "plugin/code": "code.",
    "plugin/stream": "codec archive detail/slice",
    "plugin/logs": "log_ rotating_log detail/fork_guard",
    "plugin/c": "aifv.h",
}

POSIX = re.compile(r"(sys/.*|unistd|fcntl|dirent|poll|pthread|sched)\.h")
MAY_USE_POSIX = ("plugin/logs/", "plugin/python/", "plugin/support/portability", "filters/")


def innermost(path: str, folders: list[str]) -> Optional[str]:
    holders = sorted((folder for folder in folders if path.startswith(folder + "/")), key=len)
    return holders[-1] if holders else None


def layer_of(path: str) -> str:
    name = path.removeprefix("plugin/include/aifv/")
    owners = [layer for layer, starts in PUBLIC.items() if name.startswith(tuple(starts.split()))]
    layer = owners[0] if name != path and owners else innermost(path, LAYERS)
    if layer is None:
        sys.exit(f"{path} is in no layer")
    return layer


def fault_in(path: str, header: str) -> Optional[str]:
    if header.startswith("boost/") and path.startswith("plugin/"):
        return "the plugin uses no Boost"
    if POSIX.fullmatch(header) and not (
            path.startswith(MAY_USE_POSIX) or layer_of(path) == "plugin/logs"):
        return "only log files use POSIX"
    places = [f"{top}{inner}/{header}" for top in ("plugin", "filters")
              for inner in ("", "/include")]
    target = next((place for place in places if (ROOT / place).is_file()), None)
    if target is None:
        return None
    if "/include/" in path and "/include/" not in target:
        return "a public header shows no internals"
    if LAYERS.index(layer_of(target)) > LAYERS.index(layer_of(path)):
        return f"{layer_of(target)} is a later layer"
    rooms = [room for row in ROOMS for room in row]
    own, other = innermost(path, rooms), innermost(target, rooms)
    if own and other and layer_of(path) == layer_of(target) and not any(
            own in row and other in row[:row.index(own) + 1] for row in ROOMS):
        return f"{own} may not use {other}"
    return None


def faults() -> Iterator[str]:
    for top in ("plugin", "filters"):
        for file in sorted((ROOT / top).rglob("*.[ch]*")):
            if file.suffix not in (".cpp", ".hpp", ".h"):
                continue
            path = file.relative_to(ROOT).as_posix()
            for header in re.findall(r'^#include [<"](.*?)[>"]', file.read_text(), re.MULTILINE):
                if fault := fault_in(path, header):
                    yield f"{path} includes {header}, but {fault}"


if __name__ == "__main__":
    sys.exit("\n".join(faults()) or None)
