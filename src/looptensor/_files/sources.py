"""The lines of a path or an open file, whatever its compression and encoding."""

import io
import os
import zlib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

#: The module that opens a file with these first bytes. Python may be built without the last two.
COMPRESSIONS = {b"\x1f\x8b": "gzip", b"BZh": "bz2", b"\xfd7zXZ\0": "lzma"}
#: Formats that are not read, by their first bytes.
OTHER_FORMATS = {
    b"\x89HDF": "an HDF5 file, such as LHEH5, and no Les Houches text: convert it with pylhe 2.1 "
    'or later, by pylhe.LHEFile.fromfile(path).tofile("events.lhe.gz")',
    b"PK\x03\x04": "a zip archive: unpack it, or give zipfile.ZipFile(path).open(member)",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard: unpack it with unzstd",
    b"root\0": "a ROOT file, and no Les Houches file",
}
#: Damage loses all that is unpacked at once, so with more an error would name an earlier event.
UNPACKED_BYTES = 8192
UTF_16 = b"\xff\xfe", b"\xfe\xff"


class Malformed(ValueError):
    """The reader adds the name of the file."""


class _Borrowed(io.RawIOBase):
    """Anything with a method `read` that gives bytes. Closing this leaves it open."""

    def __init__(self, source: Any) -> None:
        self.source = source

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        found = self.source.read(len(buffer))
        buffer[: len(found)] = found
        return len(found)


def path_of(source: Any) -> Path | None:
    """None for an open file without a path."""
    name = getattr(source, "name", None) if hasattr(source, "read") else source
    return Path(os.fsdecode(name)) if isinstance(name, str | bytes | os.PathLike) else None


def _decoded(source: Any, stack: ExitStack) -> Iterator[str]:
    stream: Any = io.BufferedReader(_Borrowed(source))
    for start, module in COMPRESSIONS.items():
        if stream.peek().startswith(start):
            unpacked = stack.enter_context(import_module(module).open(stream))
            stream = io.BufferedReader(unpacked, UNPACKED_BYTES)
    for start, what in OTHER_FORMATS.items():
        if stream.peek().startswith(start):
            raise Malformed(f"this is {what}")
    return io.TextIOWrapper(
        stream, "utf-16" if stream.peek().startswith(UTF_16) else "utf-8", "replace"
    )


def _is_damage(error: Exception) -> bool:
    """gzip and bz2 report damage as an OSError without a number."""
    with suppress(ImportError):
        if isinstance(error, import_module("lzma").LZMAError):
            return True
    return isinstance(error, zlib.error) or (isinstance(error, OSError) and error.errno is None)


def lines_of(source: Any) -> Generator[str, None, None]:
    """An open file stays open. Compressed data that are cut off or damaged raise EOFError."""
    with ExitStack() as stack:
        if not hasattr(source, "read"):
            if path_of(source) is None:
                raise ValueError(f"source={source!r} is not possible: give a path, or an open file")
            source = stack.enter_context(open(os.path.expanduser(source), "rb"))
        is_text = isinstance(source.read(0), str)
        try:
            yield from iter(source.readline, "") if is_text else _decoded(source, stack)
        except UnicodeDecodeError as error:
            raise Malformed(
                f"it cannot be read as {error.encoding} text: give its path, or open it with 'rb'"
            ) from None
        except Exception as error:
            if _is_damage(error):
                raise EOFError from error
            raise
