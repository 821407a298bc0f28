"""The rules for names, passwords and recovery codes."""

import secrets
import unicodedata

from glucose_core.i18n import _
from glucose_core.store.errors import AccountError
from glucose_core.store.security.punctuation import plain_punctuation

LONGEST_NAME = 60
SHORTEST_PASSWORD = 8

_FORMAT = "Cf"  # not translated
_CODE_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's base 32: no I, L, O or U
_CODE_GROUPS = 6  # of four characters: 120 bits
_LOOKALIKES = str.maketrans("OIL", "011")
_DIRECTION_CONTROLS = {"LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}


def tidy_name(name: str) -> str:
    """The name as it is shown, or AccountError."""
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if not name_identity(name):
        raise AccountError("name", _("Enter a name."))
    if len(name) > LONGEST_NAME:
        raise AccountError("name", _("A name can have at most {count} characters.", count=LONGEST_NAME))
    for character in name:
        if (
            unicodedata.category(character) in ("Cc", "Cs")  # not translated
            or unicodedata.bidirectional(character) in _DIRECTION_CONTROLS
        ):
            raise AccountError("name", _("A name cannot hold control characters."))
    return name


def name_identity(name: str) -> str:
    """Equal for names that differ only in case, spacing or encoding. File names derive from it: it must not change."""
    visible = "".join(character for character in name if unicodedata.category(character) != _FORMAT)
    folded = unicodedata.normalize("NFKC", unicodedata.normalize("NFKC", visible).casefold())
    return " ".join(folded.split())


def same_name(one: str, other: str) -> bool:
    """Like `name_identity`, and it also forgives a keyboard's curly quotes and long dashes."""
    return name_identity(plain_punctuation(one)) == name_identity(plain_punctuation(other))


def check_new_password(password: str) -> None:
    if len(unicodedata.normalize("NFC", password)) < SHORTEST_PASSWORD:
        raise AccountError("password", _("A password needs at least {count} characters.", count=SHORTEST_PASSWORD))


def new_recovery_code() -> str:
    return "-".join("".join(secrets.choice(_CODE_ALPHABET) for _place in range(4)) for _group in range(_CODE_GROUPS))


def normalise_recovery_code(typed: str) -> str:
    """Forgives case, spaces, dashes and the letters that look like digits."""
    return "".join(character for character in typed.upper().translate(_LOOKALIKES) if character in _CODE_ALPHABET)
