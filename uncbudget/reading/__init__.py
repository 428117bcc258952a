"""Bytes to values that know where they were written: encodings, YAML, numbers and tables."""
