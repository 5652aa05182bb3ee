"""Telling a signal handler from a rule that is Python code.

Python may run a handler in the middle of such a rule. The handler may then read the archive, but
the rule may not, and Python does not record which of them is running. So the handlers say it.
"""

import contextlib
import functools
import signal
import threading
from collections.abc import Iterator

from pareto_archive import _core


@contextlib.contextmanager
def marked_handlers() -> Iterator[None]:
    """Meanwhile, each of the program's own signal handlers tells the bindings when it runs."""
    is_main = threading.current_thread() is threading.main_thread()
    handlers = {number: signal.getsignal(number) for number in signal.valid_signals() if is_main}
    marked = {
        number: functools.partial(_core.run_as_handler, handler)
        for number, handler in handlers.items()
        if callable(handler) and handler is not signal.default_int_handler
    }
    try:
        for number, handler in marked.items():
            signal.signal(number, handler)
        yield
    finally:
        for number, handler in marked.items():
            # A handler that was set meanwhile stays.
            if signal.getsignal(number) is handler:
                signal.signal(number, handlers[number])
