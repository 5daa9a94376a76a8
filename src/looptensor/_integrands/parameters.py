"""The named parameters of a compiled function, and the squares of its legs."""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._formulae.algebra.arithmetic import Number
from .._formulae.algebra.functions import Roots
from .._kinematics.arguments import doubles, numbers
from .._kinematics.lists import read_lists
from . import nodes, plain
from .expressions import Expression, finite
from .nodes import Holds


def _array(value: Any, name: str) -> NDArray[Any]:
    return np.array(finite(doubles(value, f"the parameter {name}"), f"the parameter {name}"))


class Parameters:
    def __init__(self, defaults: Mapping[str, Any] | None, reserved: Collection[str]) -> None:
        defaults = {} if defaults is None else defaults
        if not isinstance(defaults, Mapping):
            raise ValueError('parameters must be a dict of names and defaults, like {"m": 173.0}')
        for name in defaults:
            if not (isinstance(name, str) and name.isidentifier()) or name in reserved:
                raise ValueError(
                    f"a parameter cannot be called {name!r}: give an identifier, other than "
                    + ", ".join(reserved)
                )
        self.names = list(defaults)
        self.defaults = [_array(x, name) for name, x in defaults.items()]
        for name in (name for name, x in zip(self.names, self.defaults) if x.ndim):
            raise ValueError(f"the default of {name} must be one number: give arrays in the call")
        self.are_complex = [x.dtype.kind == "c" for x in self.defaults]

    def values(self, given: Mapping[str, Any]) -> tuple[list[NDArray[Any]], dict[str, Any]]:
        """Those of all; and the shapes of the given ones, by name."""
        values, shapes = list(self.defaults), {}
        for name, value in given.items():
            if name not in self.names:
                raise ValueError(
                    f"{name} is neither a keyword nor among the parameters {self.names}"
                )
            place, array = self.names.index(name), _array(value, name)
            if array.imag.any() and not self.are_complex[place]:
                raise ValueError(f"the parameter {name} is real: compile with a complex default")
            values[place] = array + 0j if self.are_complex[place] else array.real
            shapes[name] = array.shape
        return values, shapes

    def bind(self, function: Callable[..., Any], what: str, leading: int) -> Callable[..., Any]:
        """With a symbol for each parameter behind its leading arguments: those that it names, or
        else all of them in their order. No argument gets another than the one of its name."""
        symbols = {name: Expression.of(nodes.parameter(j)) for j, name in enumerate(self.names)}
        try:
            signature = inspect.signature(function)
        except (TypeError, ValueError):
            return lambda *first: function(*first, **symbols)
        known = signature.parameters
        takes_all = any(x.kind is x.VAR_KEYWORD for x in known.values())
        named = {name: x for name, x in symbols.items() if takes_all or name in known}
        arguments = [name for name, x in known.items() if x.kind < x.VAR_POSITIONAL][leading:]
        is_in_order = all(a == b or a not in symbols for a, b in zip(arguments, self.names))
        by_order = [(tuple(symbols.values()), dict[str, Any]())] if is_in_order else []
        for behind, keywords in [((), named), *by_order]:
            try:
                signature.bind(*[None] * leading, *behind, **keywords)
            except TypeError:
                continue
            return lambda *first, x=behind, y=keywords: function(*first, *x, **y)
        raise ValueError(
            f"{what} has the arguments {signature}, but the parameters are {self.names}: give "
            "its arguments their names"
        )


class Squares:
    """`legs2`, as a function of the parameters' values. NaN stands for one that is not stated."""

    def __init__(self, legs2: Any, parameters: Parameters) -> None:
        if callable(legs2):
            found = table = np.array(parameters.bind(legs2, "legs2", leading=0)(), object)
        else:
            (found,) = read_lists(partial(numbers, name="legs2"), legs2=legs2)
            table = np.empty(0, object)
        self._places = [j for j, x in enumerate(table.flat) if isinstance(x, Expression)]
        symbolic = [table.flat[j].numerator or nodes.constant(0) for j in self._places]
        if table.ndim > 1 or any(
            x.holds & ~Holds.PARAMETERS or not x.is_coupling for x in symbolic
        ):
            raise ValueError("legs2 must return one number for each leg, made of the parameters")
        self._function = plain.Function(symbolic, parameters.are_complex)
        table.flat[self._places] = 0
        #: The plain ones, and 0 for the others.
        self.fixed = numbers(found, "legs2").astype(float)
        #: It is None while a single number stands for all legs.
        self.legs: int | None = self.fixed.shape[-1] if self.fixed.ndim else None

    def on(self, numbers: Roots, named: Sequence[Number]) -> list[Number]:
        """For parameters of another type of number. It must not vary over the events."""
        assert self.legs
        found: list[Number] = self.fixed.ravel().tolist()
        for place, x in zip(self._places, self._function.on(numbers, named)):
            found[place] = x
        return found * (self.legs // len(found))

    def __call__(self, values: Sequence[NDArray[Any]]) -> NDArray[Any]:
        """With an axis of legs."""
        assert self.legs
        computed = [numbers(finite(x, "legs2"), "legs2") for x in self._function(values)]
        shape = np.broadcast_shapes(self.fixed.shape[:-1], *(x.shape for x in computed))
        legs2 = np.array(np.broadcast_to(self.fixed, (*shape, self.legs)))
        for place, x in zip(self._places, computed):
            legs2[..., place if self.fixed.ndim else slice(None)] = (
                x if self.fixed.ndim else x[..., None]
            )
        return legs2
