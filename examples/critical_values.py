"""With the standard library alone: python3 critical_values.py path/to/libsmirnov.so"""

import sys
from ctypes import CDLL, POINTER, c_double, c_int64, c_size_t

library = CDLL(sys.argv[1] if len(sys.argv) > 1 else "libsmirnov.so.2")
library.smirnov_sf.argtypes = [c_int64, c_double]
library.smirnov_sf.restype = c_double
library.smirnov_isf_array.argtypes = [c_int64, POINTER(c_double), POINTER(c_double), c_size_t]

values = (c_double * 2)(0.05, 0.01)
if library.smirnov_isf_array(10**6, values, values, len(values)) != 0:
    sys.exit("bad input")
print(library.smirnov_sf(3 * 10**9, 1e-5), *values, sep="\n")
