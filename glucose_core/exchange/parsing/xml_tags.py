"""The tags of an XML file, one at a time.

This is a scanner and not a parser, because iOS 16 wrote exports that no parser accepts. It never reads a
DTD or expands an entity, so neither can be turned against the reader.
"""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from glucose_core.exchange import limits
from glucose_core.exchange.errors import FileError, size_in_words
from glucose_core.exchange.parsing.documents import Xml
from glucose_core.i18n import _

CHUNK_CHARS = 1024 * 1024
_ATTRIBUTE = re.compile(r"""(?<![\w:.-])([\w:.-]++)\s*+=\s*+(?:"([^"]*+)"|'([^']*+)')""")
_INSIDE = r"""((?:[^<>"']++|"[^"<]*+"|'[^'<]*+')*+)>"""


class Tag(NamedTuple):
    name: str  # a closing tag's starts with "/"
    inside: str

    @property
    def is_empty(self) -> bool:
        return self.inside.endswith("/")

    def attributes(self) -> dict[str, str]:
        return {name: double or single for name, double, single in _ATTRIBUTE.findall(self.inside)}


def text_of(attribute: str) -> str:
    """An attribute with its character references resolved."""
    return html.unescape(attribute[:200])


def has_root(document: Xml, name: str) -> bool:
    return re.search(rf"<(?:!DOCTYPE\s+)?{name}[\s>\[]", document.head) is not None


def tags(document: Xml, root: str, wanted: str) -> Iterator[tuple[int, Tag]]:
    """Each tag that starts as the regular expression `wanted` does, with its line."""
    pattern = re.compile(rf"<(?:!--(?s:.*?)(-->|\Z)|(/?{root}|{wanted})(?![\w:.-]){_INSIDE})")
    line, rest, closed = 1, "", False
    with document.open() as text:
        while (chunk := text.read(CHUNK_CHARS)) or rest:
            buffer = rest + chunk
            end = max(buffer.rfind("<"), 0) if chunk and "<" in buffer else len(buffer)
            counted = 0
            for match in pattern.finditer(buffer, 0, end):
                if match[2] is None:
                    if not match[1] and chunk:  # a comment that goes on in the next chunk
                        end = match.start()
                    continue
                line += buffer.count("\n", counted, match.start())
                counted = match.start()
                tag = Tag(match[2], match[3])
                if tag.name.lstrip("/") == root:
                    closed = tag.name != root or tag.is_empty
                yield line, tag
            line += buffer.count("\n", counted, end)
            rest = buffer[end:]
            if len(rest) > limits.RECORD_CHARS:
                limit = size_in_words(limits.RECORD_CHARS)
                raise FileError(
                    _("The XML tag at line {line} is longer than the limit of {limit}.", line=line, limit=limit)
                )
    if not closed:
        raise FileError(_("The XML ends early, at line {line}: the file was cut short.", line=line))
