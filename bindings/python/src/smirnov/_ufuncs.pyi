import numpy as np
from numpy.typing import ArrayLike

version: str

sf: np.ufunc
cdf: np.ufunc
pdf: np.ufunc
logsf: np.ufunc
logcdf: np.ufunc
logpdf: np.ufunc
isf: np.ufunc
ppf: np.ufunc
isf_log: np.ufunc
smirnov: np.ufunc
smirnovc: np.ufunc
smirnovp: np.ufunc
smirnovi: np.ufunc
smirnovci: np.ufunc
kolmogorov: np.ufunc
kolmogc: np.ufunc
kolmogp: np.ufunc
kolmogi: np.ufunc
kolmogci: np.ufunc

def test(u: ArrayLike, /) -> tuple[tuple[float, float, int], tuple[float, float, int]] | None: ...
