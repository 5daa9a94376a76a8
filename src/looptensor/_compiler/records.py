"""The structures of src/native/runtime.h as plain data, which can be pickled or written as C."""

from typing import Any

import numpy as np

from .._foreign import ffi

#: Python's objects for one record, and cffi's for one of its arrays, take about this much.
OVERHEAD_BYTES = 500


class Record:
    """A C structure, which is never changed.

    A field is a number, None, an array, a record that it points to, or a list of records. The list
    stands for an array of pointers to them.
    """

    _built: Any = None

    def __init__(self, ctype: str, **fields: Any) -> None:
        self.ctype, self.fields = ctype, fields

    def __getstate__(self) -> dict[str, Any]:
        return {name: x for name, x in vars(self).items() if name != "_built"}

    @property
    def c(self) -> Any:
        """A pointer to the structure, which is valid for as long as this record lives."""
        if self._built is None:
            types = dict(ffi.typeof(self.ctype).fields)
            fields = {name: _in_c(x, types[name].type) for name, x in self.fields.items()}
            # Of two threads that get here, the first one's structure stays.
            return vars(self).setdefault("_built", (ffi.new(f"{self.ctype} *", fields), fields))[0]
        return self._built[0]

    def size(self, counted: set[int]) -> int:
        """The bytes of this record and of those it points to, but for the ids in `counted`."""
        if id(self) in counted:
            return 0
        counted.add(id(self))
        total = OVERHEAD_BYTES
        for x in self.fields.values():
            if isinstance(x, np.ndarray):
                total += OVERHEAD_BYTES + x.nbytes
            elif isinstance(x, Record | list):
                total += sum(y.size(counted) for y in (x if isinstance(x, list) else [x]))
        return total


def _in_c(value: Any, ctype: Any) -> Any:
    if isinstance(value, np.ndarray):
        return ffi.from_buffer(f"{ctype.item.cname}[]", value)
    if isinstance(value, list):
        return ffi.new(f"{ctype.item.cname}[]", [x.c for x in value])
    return value.c if isinstance(value, Record) else ffi.NULL if value is None else value


def integers(values: Any) -> Any:
    return np.array(values, np.int32)
