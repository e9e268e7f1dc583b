"""Lets Ctrl-C end a call that waits for native code."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

_Result = TypeVar("_Result")

# A walk for up to this many values takes well under a second.
_QUICK = 20_000
# Seconds. On Windows a wait without a timeout ignores Ctrl-C.
_PATIENCE = 0.2


def interruptible(size: int, call: Callable[..., _Result], *arguments: Any) -> _Result:
    """A long call runs in a thread of its own. If it is abandoned, the limit on work ends it."""
    if size <= _QUICK or threading.current_thread() is not threading.main_thread():
        return call(*arguments)
    result: Future[_Result] = Future()

    def work() -> None:
        try:
            result.set_result(call(*arguments))
        except Exception as error:
            result.set_exception(error)

    worker = threading.Thread(target=work, name="smirnov", daemon=True)
    try:
        worker.start()
    except RuntimeError:  # no thread can be had
        return call(*arguments)
    while worker.is_alive():
        worker.join(_PATIENCE)
    return result.result()
