"""A progress bar, for work that turns out to be long."""

import sys
import threading

from pareto_archive._cli.messages import note
from pareto_archive._support.extras import needs_extra

QUIET_SECONDS = 1.0
_REFRESH_SECONDS = 0.1


class Progress:
    """The work adds to `done`. A thread draws it, so the clock runs during a long native call."""

    def __init__(self, title: str, total: int | None = None, unit: str | None = None) -> None:
        self.done = 0
        self._finished = threading.Event()
        self._drawer = threading.Thread(target=self._draw, args=(title, total, unit), daemon=True)

    def __enter__(self) -> "Progress":
        if sys.stderr is not None and sys.stderr.isatty():
            self._drawer.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        if self._drawer.is_alive():
            self._drawer.join()

    def _draw(self, title: str, total: int | None, unit: str | None) -> None:
        if self._finished.wait(QUIET_SECONDS):
            return
        try:
            with needs_extra("cli"):
                from tqdm import tqdm
        except ModuleNotFoundError as error:
            note(f"{title}, with no progress bar: {error}")
            return
        style = {"unit": unit} if unit else {"bar_format": "{desc}: {elapsed}"}
        options = {"unit_scale": unit == "B", "leave": False, "miniters": 0, **style}
        with tqdm(desc=title, total=total, initial=self.done, **options) as bar:
            while not self._finished.wait(_REFRESH_SECONDS):
                bar.update(self.done - bar.n)
