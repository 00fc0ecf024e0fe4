"""Offers the reader of logs to a user's own program."""

from fv.io.loggers.log_file import LogOptions
from fv.io.loggers.record import LogRecord, read_log

__all__ = ["LogOptions", "LogRecord", "read_log"]
