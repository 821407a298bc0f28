"""Files in and out: one reader per export format on a shared layer, and the log writer."""

# not translated: nothing here reaches the screen

from glucose_core.exchange.errors import FileError
from glucose_core.exchange.questions import Answers, Question, Unsettled
from glucose_core.exchange.reading import read_file
from glucose_core.exchange.result import Export, Skipped
from glucose_core.exchange.writer import write_log

__all__ = ["Answers", "Export", "FileError", "Question", "Skipped", "Unsettled", "read_file", "write_log"]
