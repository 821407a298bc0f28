"""Fonts for scripts that Inter lacks, when the app runs in a browser.

On a phone Flutter uses the system's fonts. In a browser it asks its server for a Noto font by the
script's name, and shows boxes if there is none. This finds one on the computer to answer with.
"""

# not translated

import re
import unicodedata
from functools import cache

from app.device.paths import assets_dir

REQUEST = re.compile(r"/assets/fonts/noto(?:sans)?(\w+)/")
HAN = "cjkunifiedideograph"
EAST_ASIAN = {"sc": (HAN,), "tc": (HAN,), "hk": (HAN,), "jp": (HAN, "hiragana"), "kr": ("hangulsyllable",)}


def requested_script(path: str) -> str | None:
    request = REQUEST.match(path)
    return request[1] if request else None


@cache
def font_for(script: str) -> str:
    """The installed font with most of this script's letters, or else Inter: Flutter retries a 404 for ever."""
    from matplotlib.font_manager import fontManager
    from matplotlib.ft2font import FT2Font

    names = EAST_ASIAN.get(script, (script,))
    letters = {code for code in range(0x10000) if _unicode_name(code).startswith(names)}

    def coverage(path: str) -> int:
        try:
            return len(letters.intersection(FT2Font(path).get_charmap()))
        except (OSError, RuntimeError):
            return 0

    plain = (font for font in fontManager.ttflist if font.style == "normal" and font.weight in (300, 400))
    paths = {font.fname for font in plain if "lastresort" not in font.fname.lower()}  # it has every letter, as a box
    best = max(sorted(paths, key=lambda path: ("Sans" not in path, len(path))), key=coverage, default=None)
    return best if best and coverage(best) else str(assets_dir() / "fonts" / "Inter.ttf")


def _unicode_name(code: int) -> str:
    return unicodedata.name(chr(code), "").replace(" ", "").lower()
