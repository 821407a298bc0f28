"""Logs say where something failed and never with what values.

An exception's message, or a library's log line, can quote a reading, a note or a password. So a
record is reduced to its origin, and an exception to its type and the lines that it passed through.
"""

# not translated

import logging
import traceback


class PrivateFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        lines = [f"{record.levelname} in {record.name} ({record.filename}:{record.lineno})"]
        error = record.exc_info[1] if record.exc_info else None
        if error is not None:
            lines.append(f"  {type(error).__name__}, raised through")
            for frame in traceback.extract_tb(error.__traceback__):
                lines.append(f"    {frame.filename}:{frame.lineno} {frame.name}")
        return "\n".join(lines)


def keep_logs_private() -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(PrivateFormatter())
    handler.setLevel(logging.WARNING)
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
