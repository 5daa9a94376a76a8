"""What holds neither k nor the legs: products, traces, spinors and polarisations of plain arrays,
and functions of named parameters."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._compiler.program import Program
from .._compiler.tape import program_of
from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.functions import Roots
from .._formulae.algebra.legs import minkowski
from .._formulae.numerators.polarisation import polarisation
from .._formulae.numerators.recordings import Recording
from .._formulae.numerators.sparse import unscaled
from .._kinematics.arguments import common_shape, doubles
from .networks import Networks
from .nodes import Node
from .reading import Reader
from .steps import Description

#: Of the recordings for traces and chains, which are small.
RECORDINGS_KEPT = 256
#: A momentum whose square is below this share of E^2 is massless: 64 units, as for a leg's shell.
ROUNDING = 2.0**-45


class _Arrays(Roots):
    i = 1j

    def select(self, condition: Number, positive: Number, otherwise: Number) -> Number:
        return np.where(condition > 0, positive, otherwise)

    def size(self, z: Number) -> Number:
        return abs(z)

    def sqrt(self, z: Number) -> Number:
        return np.emath.sqrt(z)


ARRAYS = _Arrays(1.0)


def _components(vector: NDArray[Any]) -> list[Any]:
    return list(np.moveaxis(doubles(vector, "a vector"), -1, 0))


def dot(a: NDArray[Any], b: NDArray[Any]) -> Any:
    common_shape({"a": a.shape[:-1], "b": b.shape[:-1]})
    return minkowski(ARRAYS, _components(a), _components(b))


def is_massive(p: NDArray[Any]) -> Any:
    largest = abs(p).max(axis=-1, keepdims=True)
    scaled = p / np.where(largest > 0, largest, 1)
    return dot(scaled, scaled) > ROUNDING


def polarisation_of(p: NDArray[Any], h: int) -> NDArray[Any]:
    _, exponent = np.frexp(abs(p).max(axis=-1, keepdims=True).astype(float))
    scaled = _components(np.ldexp(p.astype(float), -exponent))
    parts = polarisation(ARRAYS, scaled, minkowski(ARRAYS, scaled, scaled), h, scaled)
    return np.stack(np.broadcast_arrays(*parts), axis=-1).astype(complex)


@lru_cache(RECORDINGS_KEPT)
def _recording(description: Description, steps: tuple[int, ...]) -> Recording:
    networks, outputs = Networks(description), []
    for part, axes in map(networks.factor, steps):
        parts = unscaled(networks.recorder, networks.constants[part]).parts.values()
        entries = {key: entry[0] for part in parts for key, entry in part.items()}
        outputs += [entries.get(key, 0) for key in ([(j,) for j in range(4)] if axes else [()])]
    return networks.recorder.recording(outputs)


def _run(recording: Recording, numbers: Roots, parameters: Sequence[Number]) -> list[Number]:
    return recording.run(numbers, lambda name: parameters[name[1]])


@lru_cache(RECORDINGS_KEPT)
def _program(description: Description, steps: tuple[int, ...]) -> Program:
    return program_of(partial(_run, _recording(description, steps)), description.parameters)


class Function:
    """Scalars that hold only plain numbers and named parameters, as a function of those.

    Unlike their nodes, it can be pickled.
    """

    def __init__(self, nodes: Iterable[Node], named: Sequence[bool]) -> None:
        reader = Reader(named)
        steps = tuple(map(reader.add, nodes))
        description, self._arrays = reader.description(0, []), reader.arrays
        common_shape(reader.shapes)  # it refuses arrays that do not broadcast
        self._recording = _recording(description, steps)
        self._program = _program(description, steps)

    def __call__(self, named: Sequence[NDArray[Any]]) -> list[Any]:
        """Rounded once, however much cancels. So one formula gives a leg and a line one mass."""
        return self._program.exactly([*named, *self._arrays])

    def on(self, numbers: Roots, named: Sequence[Number]) -> list[Number]:
        """On another type of number. Its own arrays must have one element each."""
        parts = ((Fraction(x.real.item()), Fraction(x.imag.item())) for x in self._arrays)
        values = [*named, *(numbers.dot([(1, re), (numbers.i, im)]) for re, im in parts)]
        return _run(self._recording, numbers, values)


def value_of(node: Node) -> Any:
    """Of a scalar or a spinor of plain numbers."""
    reader = Reader(())
    step, arrays = reader.add(node), reader.arrays
    zeros = np.zeros(common_shape(reader.shapes), complex)
    recording = _recording(reader.description(0, []), (step,))
    values = [x + zeros for x in _run(recording, ARRAYS, arrays)]
    return np.stack(values, axis=-1) if node.axes else values[0][()]
