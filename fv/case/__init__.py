"""This package holds the tables that kinds of case share, and reads, changes and writes cases."""
