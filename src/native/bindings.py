"""Write the C source of a cffi extension module: python bindings.py NAME OUTPUT."""

import sys
from pathlib import Path

from cffi import FFI

DECLARATIONS = {
    "_native": Path(__file__).with_name("api.h").read_text(),
    "_silence": "void lt_silence(int on);",
    "_qcdloop": "const char *lt_qcdloop_version(void);"
    "int lt_qcdloop(int, const double *, const void *, int, void *);",
}

name, output = sys.argv[1:]
declarations = DECLARATIONS[name]
ffi = FFI()
ffi.cdef(declarations)
ffi.set_source(f"looptensor.{name}", "#include <stdint.h>\n" + declarations)
ffi.emit_c_code(output)
