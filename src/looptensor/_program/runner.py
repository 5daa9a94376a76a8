"""Assembled programs in the form that the C runner takes."""

from collections.abc import Hashable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np

from .._foreign import Reals, ffi, lib, pointer
from .assemble import Assembly


class Program:
    """`places` says where in a row of numbers each named input is found."""

    def __init__(self, assembly: Assembly, places: Mapping[Hashable, int]) -> None:
        constants = [
            x for c in assembly.constants for x in (float(c), float(c - Fraction(float(c))))
        ]
        # The structure only points to these arrays, so they must live as long as it does.
        self._arrays = {
            "code": ffi.new("uint32_t[]", assembly.code),
            "constants": ffi.new("double[]", constants),
            "inputs": ffi.new("int32_t[]", [places[name] for name in assembly.inputs]),
            "outputs": ffi.new("int32_t[]", assembly.outputs),
        }
        sizes = {
            "length": len(assembly.code),
            "registers": assembly.registers,
            "constant_count": len(assembly.constants),
            "input_count": len(assembly.inputs),
            "output_count": len(assembly.outputs),
        }
        self.c: Any = ffi.new("lt_program *", self._arrays | sizes)

    def __call__(self, rows: Reals, low: Reals | None = None) -> Reals:
        """The outputs for each row; computed in double-double if the tails `low` are given."""
        out = np.empty((len(rows), self.c.output_count))
        if lib.lt_run(self.c, *rows.shape, pointer(rows), pointer(low), pointer(out)):
            raise MemoryError("no memory for the registers of a traced program")
        return out
