import io

import pytest

from glucose_core.exchange.parsing import table


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7])
def test_where_a_block_ends_changes_no_line(monkeypatch, size):
    monkeypatch.setattr(table, "BLOCK_CHARS", size)
    lines = ["a,b\r\n", "\r\n", "c\r", "d\u2028e\n", "last"]
    assert list(table.text_lines(io.StringIO("".join(lines), newline=""))) == lines
