"""How results are pickled, so that later releases can load them.

A pickle holds what a result is, such as its nodes and values, and the number of its format. It does
not hold the workings, such as a factorisation, since those change from one release to the next.
Loading makes them again, and so takes about as long as the fit did.

Format 1, of the first release, has no number and holds every attribute.
"""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any, ClassVar, Self, TypeAlias, TypeVar

import numpy as np

from lessons_lib.core.checks import AccuracyWarning

FORMAT = 2

# An object's attributes by name, which may be of any type.
State: TypeAlias = dict[str, Any]
Result = TypeVar("Result")


class Stored:
    """A result whose pickle holds its public attributes, and the private ones in ``_stored``."""

    _stored: ClassVar[tuple[str, ...]] = ()

    def __getstate__(self) -> State:
        return self._essence(vars(self)) | {"pickle format": FORMAT}

    def __setstate__(self, state: State) -> None:
        state = dict(state)
        with _loading(version := state.pop("pickle format", 1)):
            vars(self).update(self._essence(self._upgrade(state) if version == 1 else state))
            self._restore()

    def __copy__(self) -> Self:
        other = object.__new__(type(self))  # A copy shares the workings, as a pickle cannot.
        vars(other).update(vars(self))
        return other

    def _upgrade(self, state: State) -> State:
        """Return the attributes of format 1, with those that later formats have added."""
        return state

    def _restore(self) -> None:
        """Make the workings from the stored attributes."""

    def _essence(self, state: State) -> State:
        return {
            name: value
            for name, value in state.items()
            if name in self._stored or not name.startswith("_")
            if not isinstance(getattr(type(self), name, None), cached_property)
        }


def remake(version: int, call: Callable[[], Result]) -> Result:
    """Return the result of a stored call. Pickles name this function, so it must stay here."""
    with _loading(version):
        return call()


@contextmanager
def _loading(version: int) -> Iterator[None]:
    if version > FORMAT:
        raise ValueError(
            f"This pickle has format {version}, and this lessons_lib reads formats up to {FORMAT}. "
            "Upgrade lessons_lib."
        )
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore", AccuracyWarning)  # They were issued when it was made.
        yield
