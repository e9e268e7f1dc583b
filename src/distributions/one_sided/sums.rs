//! The direct and the alternating sum, for n < 128.
//!
//! With c = n·x, m = n - j, P = c + j and Q = m - c, both add terms C(n, j) c P^(j-1) Q^m / nⁿ.
//! Those with Q > 0 make up SF and those with Q < 0 make up the CDF.
//!
//! One argument gives the lanes to its terms, and eight arguments take a lane each. Both add in one order.
//!
//! Nothing is scaled: a power is below 139^126 < 2^900 and SF is at least n^-n > 2^-890. A term's
//! error is at most 7n·2^-106 (see `powers`). The direct sum keeps that, and its density loses
//! under 6 bits. The alternating sum loses up to 31 bits, at n = 31 and c = 12, which leaves 67.
//!
//! The direct sum is due to Smirnov (1944) and to Birnbaum and Tingey (1951), and the alternating one to Smirnov and to
//! Dwass (1959). Both are taken from arXiv:1802.06966, sections 2 and 3. The arrangement for lanes is derived here.

use fearless_simd::{Bytes, SimdBase, i64x8, mask64x8};

use crate::arith::simd::Isa;
use crate::arith::tables::factorials::{FACTORIAL_OVER_POWER, INVERSE_FACTORIALS};
use crate::arith::{Dd, LANES, LOW_BITS, Lanes, Real, lanes, sum_lanes};
use crate::distributions::thresholds::LEAST_EXPANDED;
use crate::distributions::value::{Form, Value};

/// The sum for `form`, between a knot from 1 to n - 1 and the next.
#[derive(Clone, Copy)]
pub struct Sum {
    form: Form,
    count: usize,
    terms: usize,
}

/// Which term each lane has, counted from the end at which the sum starts.
#[derive(Clone, Copy)]
enum Index<S: Isa> {
    Each(Lanes<S>),
    Same(usize),
}

/// Sums of terms, and of their first two derivatives.
#[derive(Clone, Copy)]
struct Totals<R> {
    tail: Dd<R>,
    derivative: Dd<R>,
    second_derivative: R,
}

impl<R: Real> Totals<R> {
    #[cfg_attr(optimized, inline(always))]
    fn plus<const DERIVATIVES: bool>(self, other: Self) -> Self {
        let tail = self.tail + other.tail;
        if DERIVATIVES {
            Self {
                tail,
                derivative: self.derivative + other.derivative,
                second_derivative: self.second_derivative + other.second_derivative,
            }
        } else {
            Self { tail, ..self }
        }
    }
}

impl Sum {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(form: Form, count: u64, knot: usize) -> Self {
        let count = (count % LEAST_EXPANDED) as usize;
        Self { form, count, terms: if form == Form::Sf { count.saturating_sub(knot) } else { knot + 1 } }
    }

    #[cfg_attr(optimized, inline(always))]
    fn n(self) -> f64 {
        f64::from(self.count as i32)
    }

    #[cfg_attr(optimized, inline(always))]
    pub fn at_one<S: Isa, const DERIVATIVES: bool>(self, simd: S, x: f64) -> Value {
        let zero = Lanes::splat(simd, 0.0);
        let (c, mut first) = (Dd::two_product(self.n(), x).spread(zero), 0);
        let mut totals =
            Totals { tail: Dd::exact(zero), derivative: Dd::exact(zero), second_derivative: zero };
        loop {
            let index = lanes(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + f64::from(first as i32);
            let terms = self.terms::<S, DERIVATIVES>(c, Index::Each(index), self.binomials(simd, first));
            totals = if first == 0 { terms } else { totals.plus::<DERIVATIVES>(terms) };
            first += LANES;
            if first >= self.terms {
                let Totals { tail, derivative, second_derivative } = totals;
                return self.finish::<_, DERIVATIVES>(
                    Totals {
                        tail: tail.total(),
                        derivative: derivative.total(),
                        second_derivative: sum_lanes(second_derivative),
                    },
                    x,
                );
            }
        }
    }

    /// The sum at eight arguments, where each slot stands for one lane of [`Self::at_one`].
    #[cfg_attr(optimized, inline(always))]
    pub fn at_eight<S: Isa, const DERIVATIVES: bool>(self, simd: S, x: Lanes<S>) -> Value<Lanes<S>> {
        let (c, zero) = (Dd::two_product(x.constant(self.n()), x), x.constant(0.0));
        let mut slots =
            [Totals { tail: Dd::exact(zero), derivative: Dd::exact(zero), second_derivative: zero }; LANES];
        for first in (0..self.terms).step_by(LANES) {
            let binomials = self.binomials(simd, first);
            let parts = binomials.hi.to_array().into_iter().zip(binomials.lo.to_array());
            for ((index, slot), (hi, lo)) in (first..self.terms).zip(&mut slots).zip(parts) {
                let terms = self.terms::<S, DERIVATIVES>(c, Index::Same(index), Dd { hi, lo }.spread(x));
                *slot = if first == 0 { terms } else { slot.plus::<DERIVATIVES>(terms) };
            }
        }
        // The order of `Dd::total`: slot i gains slot i + 4, then i + 2, then i + 1.
        for position in (1..self.terms.min(LANES)).rev() {
            let to = position - (1 << (position | 1).ilog2());
            slots[to % LANES] = slots[to % LANES].plus::<DERIVATIVES>(slots[position % LANES]);
        }
        self.finish::<_, DERIVATIVES>(slots[0], x)
    }

    /// C(n, i)/nⁿ for the eight i from `first` on.
    #[cfg_attr(optimized, inline(always))]
    fn binomials<S: Isa>(self, simd: S, first: usize) -> Dd<Lanes<S>> {
        let falling = inverse_factorials(simd, (self.count + 1).saturating_sub(first));
        let factor = Dd::of(FACTORIAL_OVER_POWER[self.count % LEAST_EXPANDED as usize]).spread(falling.hi);
        inverse_factorials(simd, first + LANES)
            * factor
            * Dd { hi: falling.hi.reverse(), lo: falling.lo.reverse() }
    }

    /// Eight terms. Those that do not belong to it are zero.
    #[cfg_attr(optimized, inline(always))]
    fn terms<S: Isa, const DERIVATIVES: bool>(
        self,
        c: Dd<Lanes<S>>,
        which: Index<S>,
        binomials: Dd<Lanes<S>>,
    ) -> Totals<Lanes<S>> {
        let index = match which {
            Index::Each(index) => index,
            Index::Same(index) => c.hi.constant(f64::from(index as i32)),
        };
        let (zero, one, n) = (index.constant(0.0), Dd::ONE.spread(index), index.constant(self.n()));
        let (j, m, sign) =
            if self.form == Form::Sf { (index, n - index, 1.0) } else { (n - index, index, -1.0) };
        let q = (-c).plus(m).renormalize();
        // The idle lanes get bases that neither overflow nor divide by zero.
        let active = zero.below(q.hi * sign);
        let (p, q) = (Dd::pick(active, c.plus(j), one), Dd::pick(active, q, -one));
        // At j = 0 the factor c cancels P^-1.
        let has_p = zero.below(j);
        let coefficients = (binomials * Dd::pick(has_p, c, one)).scale(Real::pick(active, one.hi, zero));
        let bits = usize::BITS - (self.count | 1).leading_zeros();
        let factors = [one, q, p, p * q];
        let power = match which {
            Index::Each(_) => powers(&factors, [Real::pick(has_p, j - 1.0, zero), m], bits),
            Index::Same(index) => {
                let j = if self.form == Form::Sf { index } else { self.count - index };
                same_powers(&factors, [j.saturating_sub(1), self.count - j], bits)
            }
        };
        let tail = power * coefficients;
        if !DERIVATIVES {
            return Totals { tail, derivative: Dd::exact(zero), second_derivative: zero };
        }
        // A term's logarithmic derivative in c is (jQ - nc²)/(cPQ).
        let pq = p * q;
        let numerator = (q.times(j) - c.square().times(n)).renormalize();

        // Its second derivative, arranged so that nothing cancels as Q nears 0.
        let inverse = one.hi / pq.hi;
        let (over_p, over_q, over_c) = (q.hi * inverse, p.hi * inverse, one.hi / c.hi);
        let (rise, fall) = ((j - 1.0) * over_p, m * over_q);
        let own = rise.fma((j - 2.0) * over_p, fall * (m - 1.0) * over_q);
        let cross = (rise - fall).fma(over_c, -(rise * fall));
        Totals {
            tail,
            derivative: tail * (numerator / pq),
            second_derivative: tail.hi * (own + (cross + cross)),
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn finish<R: Real, const DERIVATIVES: bool>(self, totals: Totals<R>, x: R) -> Value<R> {
        let (form, tail) = (self.form, totals.tail.renormalize());
        if !DERIVATIVES {
            return Value::without_derivatives(form, tail);
        }
        let sign = if form == Form::Sf { -1.0 } else { 1.0 };
        let derivative = (totals.derivative * Dd::reciprocal(x * sign)).renormalize();
        Value {
            form,
            tail,
            derivative,
            second_derivative: totals.second_derivative * (sign * self.n() * self.n()),
        }
    }
}

/// p^a · q^b in each lane, for whole a and b below 2^`bits`, by one chain of squarings. The factors are 1, q, p and pq.
///
/// The error is about (a + b)·`bits`·2^-106, since the low parts are never renormalised.
#[cfg_attr(optimized, inline(always))]
fn powers<S: Isa>(factors: &[Dd<Lanes<S>>; 4], [a, b]: [Lanes<S>; 2], bits: u32) -> Dd<Lanes<S>> {
    let mut exponents = [bit_queue(a, bits), bit_queue(b, bits)];
    let mut power = next_factor(factors, &mut exponents);
    for _ in 1..bits {
        power = power.square() * next_factor(factors, &mut exponents);
    }
    power
}

/// [`powers`] where the lanes have the same exponents, so that nothing need be picked.
#[cfg_attr(optimized, inline(always))]
fn same_powers<R: Real>(factors: &[Dd<R>; 4], [a, b]: [usize; 2], bits: u32) -> Dd<R> {
    let position = |bit: u32| (a >> bit & 1) * 2 + (b >> bit & 1);
    let mut power = factors[position(bits - 1)];
    for bit in (0..bits - 1).rev() {
        power = power.square() * factors[position(bit)];
    }
    power
}

/// The low `bits` bits of a whole number, with the highest of them in the sign position.
#[cfg_attr(optimized, inline(always))]
fn bit_queue<S: Isa>(exponent: Lanes<S>, bits: u32) -> i64x8<S> {
    (exponent + LOW_BITS).bitcast::<i64x8<S>>() << (64 - bits)
}

#[cfg_attr(optimized, inline(always))]
fn next_factor<S: Isa>(&[one, q, p, pq]: &[Dd<Lanes<S>>; 4], [a, b]: &mut [i64x8<S>; 2]) -> Dd<Lanes<S>> {
    let (with_p, with_q): (mask64x8<S>, mask64x8<S>) = (a.simd_lt(0), b.simd_lt(0));
    (*a, *b) = (*a + *a, *b + *b);
    Dd::pick(with_p, Dd::pick(with_q, pq, p), Dd::pick(with_q, q, one))
}

/// 1/i! for the eight i below `end`, and zero for negative i.
#[cfg_attr(optimized, inline(always))]
fn inverse_factorials<S: Isa>(simd: S, end: usize) -> Dd<Lanes<S>> {
    let [hi, lo] = &INVERSE_FACTORIALS;
    let start = end.min(hi.len() - LANES);
    Dd {
        hi: Lanes::from_slice(simd, &hi[start..start + LANES]),
        lo: Lanes::from_slice(simd, &lo[start..start + LANES]),
    }
}
