"""Importing this module loads QCDLoop, without its banner, or raises ImportError."""

from importlib import import_module

from .._foreign import ffi, lib

_silence = import_module("looptensor._silence").lib.lt_silence
_silence(True)
try:
    _shim = import_module("looptensor._qcdloop")
finally:
    _silence(False)

_address = _shim.ffi.cast("uintptr_t", _shim.ffi.addressof(_shim.lib, "lt_qcdloop"))
lib.lt_use_qcdloop(ffi.cast("void *", int(_address)))
VERSION: str = ffi.string(_shim.lib.lt_qcdloop_version()).decode()
