"""The distribution at one point, unrounded."""

from dataclasses import dataclass

from flint import arb

PRECISION = 320
GOOD_BITS = 100


@dataclass(frozen=True)
class Truth:
    """Balls with unbounded exponents, so nothing underflows."""

    sf: arb
    cdf: arb
    pdf: arb

    def log_sf(self) -> arb:
        return (-self.cdf).log1p() if self.cdf < 0.5 else self.sf.log()

    def log_cdf(self) -> arb:
        return (-self.sf).log1p() if self.sf < 0.5 else self.cdf.log()

    def is_accurate(self) -> bool:
        return all(ball.rel_accuracy_bits() >= GOOD_BITS for ball in (self.sf, self.cdf, self.pdf))
