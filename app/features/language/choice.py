"""Which language a window speaks: the one that was chosen on this device, or else the device's own."""

import contextlib
from collections.abc import Iterable
from pathlib import Path

from app.shared.observable import Observable
from glucose_core.i18n import ENGLISH, LANGUAGES

FILE = "language"  # in the data folder, and not in an account, because it is needed before sign-in
AUTOMATIC = ""


class LanguageChoice(Observable):
    def __init__(self, data_dir: Path) -> None:
        super().__init__()
        self._path = data_dir / FILE
        self.chosen = AUTOMATIC
        self.of_device = ENGLISH
        with contextlib.suppress(OSError, ValueError):
            if (stored := self._path.read_text(encoding="ascii").strip()) in LANGUAGES:
                self.chosen = stored

    @property
    def code(self) -> str:
        return self.chosen or self.of_device

    def follow_device(self, preferred: Iterable[str]) -> None:
        """`preferred` are the device's language codes, the favourite first."""
        code = next((code for code in map(str.lower, preferred) if code in LANGUAGES), ENGLISH)
        if code != self.of_device:
            self.of_device = code

    def choose(self, code: str) -> None:
        """It holds for this window even if it cannot be saved."""
        self.chosen = code
        if code:
            self._path.write_text(code, encoding="ascii")
        else:
            self._path.unlink(missing_ok=True)
