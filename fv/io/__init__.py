"""Reads text, numbers, units and tables in the forms in which people save them.

A file passes through `text` or `workbook`, which give its text. `data_block` finds the rows of
data, `header` finds their names and units, and `rows` parses them. `table.read_table` does all this
for a plain table, and `loggers.record.read_log` for a logger's file.
"""
