"""With cffi: python3 critical_values_cffi.py path/to/libsmirnov.so

cffi reads neither macros nor the system's headers, so copy the prototypes that you need from smirnov.h.
"""

import sys

from cffi import FFI

ffi = FFI()
ffi.cdef("""
    int smirnov_sf_cdf_pdf(int n, double x, double *sf, double *cdf, double *pdf);
    double smirnovi(int n, double p);
""")
library = ffi.dlopen(sys.argv[1] if len(sys.argv) > 1 else "libsmirnov.so.2")

sf = ffi.new("double *")
if library.smirnov_sf_cdf_pdf(10, 0.3, sf, ffi.NULL, ffi.NULL) != 0:
    sys.exit("bad input")
print(sf[0], *(library.smirnovi(10**6, p) for p in (0.05, 0.01)), sep="\n")
