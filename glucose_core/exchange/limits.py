"""The sizes and counts past which a file is refused, so that no file can exhaust a phone's memory or time."""

MB = 1024 * 1024
GB = 1024 * MB

# Sizes after unpacking. Five years of one-minute readings make a table of about 260 MB.
TABLE_BYTES = 512 * MB
JSON_BYTES = 2 * GB
XML_BYTES = 8 * GB  # Apple Health exports reach a few GB
FILE_BYTES = 8 * GB  # on disk, and also all that is unpacked from one file
IN_MEMORY_BYTES = 256 * MB  # what cannot be streamed: a pipe, an archive in an archive, a workbook's texts
GZIP_BYTES = 2 * GB  # a gzip must be unpacked to be measured, and a refusal should take seconds
COMPRESSION_RATIO = 500  # exports shrink some tens of times, padding a thousand times
COMPRESSION_GRACE_BYTES = 16 * MB  # below this the ratio does not matter
ARCHIVE_DEPTH = 2
ARCHIVE_MEMBERS = 50_000  # a Fitbit archive has about ten files a day
RECORD_CHARS = 4 * MB  # one line, JSON record or XML tag
JSON_DEPTH = 64
ENTRIES = 4_000_000  # five years of one-minute readings are 2.6 million
UNREADABLE_ROWS = 200_000  # this many empty or unreadable rows in a run are no export
