"""Smart punctuation: an iPhone's keyboard may turn ' " and -- into curly quotes and a long dash as they are typed."""

import re

_PLAIN = str.maketrans({**dict.fromkeys("‘’‚‛‹›", "'"), **dict.fromkeys("“”„‟«»", '"'), **dict.fromkeys("–—", "--")})
# Opening and closing single quotes, then double ones, as keyboards for different languages write them.
_QUOTE_STYLES = ("‘’“”", "’’””", "‘‘““", "‚‘„“", "‚’„”", "‘’«»", "''\"\"")
_DASHES = ("—", "–", "--")
_OPENING = r"(?<![^\s(\[{])"  # at the start, or after a space or a bracket


def plain_punctuation(text: str) -> str:
    return text.translate(_PLAIN)


def punctuation_variants(secret: str) -> list[str]:
    """The forms in which a typed secret may have been stored, the likeliest first.

    A new secret is stored with plain punctuation. One from format 0001 was stored as its keyboard wrote it.
    """
    plain = plain_punctuation(secret)
    variants = [plain, secret]
    for dash in _DASHES:
        for single_open, single_close, double_open, double_close in map(tuple, _QUOTE_STYLES):
            opened = re.sub(f'{_OPENING}"', double_open, re.sub(f"{_OPENING}'", single_open, plain))
            variants.append(opened.replace("'", single_close).replace('"', double_close).replace("--", dash))
    return list(dict.fromkeys(variants))
