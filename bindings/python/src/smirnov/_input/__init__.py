"""Reads what callers pass. What an object carries is honoured, or it is refused with what to pass."""
