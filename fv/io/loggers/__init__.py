"""Reads a logger's file, in any layout, into named columns. Start at `record.read_log`."""
