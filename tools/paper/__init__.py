"""The Results section of arXiv:1802.06966, measured for this library and the installed SciPy."""
