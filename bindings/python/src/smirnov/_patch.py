"""The library's functions inside an installed SciPy."""

import os
from threading import Lock
from typing import Any, Self

import numpy as np

from . import _ufuncs
from ._scipy import special_ufunc

_FINITE = ("smirnov", "smirnovc", "smirnovp", "smirnovi", "smirnovci")
_LIMIT = ("kolmogorov", "kolmogc", "kolmogp", "kolmogi", "kolmogci")
# The loops that patch.c can read, by the number of inputs.
_TYPES = {2: {"ld->d", "qd->d", "ff->f", "dd->d"}, 1: {"f->f", "d->d"}}
_lock = Lock()
# The patches in force, and SciPy's ufuncs that they hold, each with ours.
_patches: set["Patch"] = set()
_held: list[tuple[Any, Any]] = []


def _release() -> None:
    while _held:
        _ufuncs.set_loops(*_held[-1], False)
        _held.pop()


def _after_fork() -> None:
    """The thread that held the lock does not exist in a child, so its patch or its undo is never finished."""
    global _lock
    _lock = Lock()
    if not _patches:
        _release()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


def _hold(name: str) -> bool:
    """Takes over SciPy's function only if that means what ours does, and gives our bits afterwards."""
    theirs, ours = special_ufunc(name), getattr(_ufuncs, name)
    if not isinstance(theirs, np.ufunc) or not set(theirs.types) <= _TYPES[ours.nin]:
        return False
    arguments = (20.0, np.linspace(0.3, 0.6, 16))[-ours.nin :]
    with special_ufunc("errstate")(all="ignore"):
        if not np.allclose(theirs(*arguments), ours(*arguments), rtol=1e-9, atol=0):
            return False
    _held.append((theirs, ours))
    return _ufuncs.set_loops(theirs, ours, True) and np.array_equal(theirs(*arguments), ours(*arguments))


class Patch:
    """What `patch_scipy` returns. SciPy has its own functions again when every patch has been undone."""

    def undo(self) -> None:
        with _lock:
            _patches.discard(self)
            if not _patches:
                _release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.undo()


def patch_scipy() -> Patch:
    """Gives the installed SciPy this library's ten functions, under SciPy's names, in the whole process.

    Names that were imported earlier follow, and so does `scipy.stats`; `cython_special` does not. Types, warnings and
    domain errors stay SciPy's. NumPy requires that no other thread is running one of these functions while they are
    patched or restored.

    Returns
    -------
    Patch
        The patch lasts until its `undo()`, or to the end of a `with` block.

    Examples
    --------
    >>> from scipy import special
    >>> with smirnov.patch_scipy():
    ...     print(special.smirnovi(10**8, 0.05) == smirnov.isf(10**8, 0.05))
    True
    """
    with _lock:
        try:
            if unknown := not _patches and next((name for name in _FINITE + _LIMIT if not _hold(name)), None):
                raise RuntimeError(
                    f"patch_scipy does not know this SciPy's {unknown}, and has changed nothing. It was tried with "
                    "SciPy 1.17 and 1.18. Import the functions from smirnov instead."
                )
        except BaseException:
            _release()
            raise
        _patches.add(patch := Patch())
    return patch
