"""The report's fonts, and finding ones that can print a person's name."""

import unicodedata
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from pathlib import Path

from matplotlib import font_manager, ft2font
from matplotlib.font_manager import fontManager

from glucose_core.i18n import N_

# Inter's Latin letters at two fixed weights, because matplotlib cannot choose a weight from a variable font.
FAMILY = "Inter Report"  # not translated
# It comes with matplotlib, and has Greek, Cyrillic, Armenian, Georgian, Hebrew and Arabic.
FALLBACK_FAMILY = "DejaVu Sans"  # not translated
PHONE_FONT_FOLDERS = ("/system/fonts", "/System/Library/Fonts")
SHAPES_TEXT = hasattr(ft2font, "__libraqm_version__")  # from matplotlib 3.11
UNPRINTABLE = ("Cc", "Cf", "Cs")  # not translated
NO_FONT = N_("No font on this device has all the letters of the name, so the PDF shows question marks for some.")

for _file in sorted((Path(__file__).parent / "fonts").glob("*.ttf")):
    fontManager.addfont(_file)


@dataclass(frozen=True)
class Name:
    text: str
    families: tuple[str, ...]
    complete: bool  # False if no font here has some of its letters, which are then printed as question marks

    @property
    def embeddable(self) -> bool:
        """A device's own fonts may be of a kind that cannot be embedded as TrueType."""
        return set(self.families) <= {FAMILY, FALLBACK_FAMILY}


def _lacking(path: str, letters: set[str]) -> set[str]:
    try:
        font = ft2font.FT2Font(path)
    except (OSError, RuntimeError):
        return letters
    return {letter for letter in letters if not (font.scalable and font.get_char_index(ord(letter)))}


def _device_fonts() -> list[str]:
    found = {*font_manager.findSystemFonts(), *font_manager.findSystemFonts(list(PHONE_FONT_FOLDERS))}
    usable = (path for path in found if "LastResort" not in path)  # it "has" every letter, as a box
    return sorted(usable, key=lambda path: ("Sans" not in path, "Regular" not in path, path))  # not translated


def _in_visual_order(text: str) -> str:
    """Joins Arabic letters and turns a right-to-left name round, for a matplotlib that does neither."""
    import arabic_reshaper

    def leftward(word: str) -> bool:
        return any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in word)

    if not leftward(text):
        return text
    words = arabic_reshaper.reshape(text).split()
    runs = [" ".join(run)[:: -1 if turned else 1] for turned, run in groupby(words, key=leftward)]
    return " ".join(runs[:: -1 if leftward(words[0]) else 1])


@cache
def _own_font(family: str) -> str:
    return font_manager.findfont(font_manager.FontProperties(family=family, weight=600 if family == FAMILY else 400))


def printable_name(name: str) -> Name:
    text = " ".join(unicodedata.normalize("NFC", name).split())
    text = "".join(letter for letter in text if unicodedata.category(letter) not in UNPRINTABLE)
    if not SHAPES_TEXT:
        text = _in_visual_order(text)
    if not _lacking(_own_font(FAMILY), set(text)):
        return Name(text, (FAMILY,), complete=True)
    families, missing = [FALLBACK_FAMILY], _lacking(_own_font(FALLBACK_FAMILY), set(text))
    for path in _device_fonts() if missing else ():
        if missing and (still := _lacking(path, missing)) != missing:
            fontManager.addfont(path)
            families.append(ft2font.FT2Font(path).family_name)
            missing = still
    return Name("".join("?" if letter in missing else letter for letter in text), tuple(families), not missing)
