//! What the direct and alternating sums share.
//!
//! With c = n·x, m = n - j, P = c + j and Q = m - c, both add terms C(n, j) c P^(j-1) Q^m / nⁿ.
//! Those with Q > 0 make up SF and those with Q < 0 make up the CDF.

use fearless_simd::{Bytes, SimdBase, i64x8, mask64x8};

use crate::arith::simd::Isa;
use crate::arith::{Dd, LOW_BITS, Lanes, Real, lanes, sum_lanes};
use crate::laws::value::{Form, Value};

/// `first`, `first` + 1, …
#[cfg_attr(optimized, inline(always))]
pub fn counting_from<S: Isa>(simd: S, first: usize) -> Lanes<S> {
    lanes(simd, [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]) + f64::from(first as i32)
}

/// Eight terms' indices and bases.
#[derive(Clone, Copy)]
pub struct Bases<S: Isa> {
    pub j: Lanes<S>,
    pub m: Lanes<S>,
    pub p: Dd<Lanes<S>>,
    /// -1 in the idle lanes, so that they neither overflow nor divide by zero.
    pub q: Dd<Lanes<S>>,
    /// 1 in the lanes that belong to the sum, 0 in the idle ones.
    pub weight: Lanes<S>,
}

impl<S: Isa> Bases<S> {
    /// The terms `index` places from the end at which the sum for `form` starts.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(form: Form, n: f64, c: Dd, index: Lanes<S>) -> Self {
        let (zero, one) = (index.constant(0.0), index.constant(1.0));
        let mirrored = index.constant(n) - index;
        let (j, m, sign) = if form == Form::Sf { (index, mirrored, 1.0) } else { (mirrored, index, -1.0) };
        let c = c.spread(index);
        let q = (-c).plus(m).normal();
        let active = zero.below(q.hi * sign);
        Self {
            j,
            m,
            p: Dd::pick(active, c.plus(j), Dd::exact(one)),
            q: Dd::pick(active, q, Dd::exact(-one)),
            weight: Real::pick(active, one, zero),
        }
    }
}

/// p^a · q^b in each lane, for whole a and b below 2^`bits`, by one chain of squarings.
///
/// The error is about (a + b)·`bits`·2^-106, since the low parts are never renormalised.
#[cfg_attr(optimized, inline(always))]
pub fn powers<S: Isa>([p, q]: [Dd<Lanes<S>>; 2], [a, b]: [Lanes<S>; 2], bits: u32) -> Dd<Lanes<S>> {
    let factors = [Dd::ONE.spread(a), q, p, p * q];
    let mut exponents = [bit_queue(a, bits), bit_queue(b, bits)];
    let mut power = next_factor(&factors, &mut exponents);
    for _ in 1..bits {
        power = power.square() * next_factor(&factors, &mut exponents);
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

/// Running sums of the terms and of their first two derivatives.
pub struct Sums<S: Isa, const SLOPE: bool> {
    n: f64,
    c: Dd,
    tail: Dd<Lanes<S>>,
    slope: Dd<Lanes<S>>,
    bend: Lanes<S>,
}

impl<S: Isa, const SLOPE: bool> Sums<S, SLOPE> {
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, n: f64, c: Dd) -> Self {
        let zero = Lanes::splat(simd, 0.0);
        Self { n, c, tail: Dd::exact(zero), slope: Dd::exact(zero), bend: zero }
    }

    /// Adds terms that are zero in the idle lanes.
    #[cfg_attr(optimized, inline(always))]
    pub fn add(&mut self, Bases { j, m, p, q, .. }: Bases<S>, terms: Dd<Lanes<S>>) {
        self.tail = self.tail + terms;
        if !SLOPE {
            return;
        }
        // A term's logarithmic derivative in c is (jQ - nc²)/(cPQ).
        let pq = p * q;
        let numerator = (q.times(j) - self.c.square().times(self.n).spread(j)).normal();
        self.slope = self.slope + terms * (numerator / pq);

        // Its second derivative, arranged so that nothing cancels as Q nears 0.
        let inverse = j.constant(1.0) / pq.hi;
        let (over_p, over_q, over_c) = (q.hi * inverse, p.hi * inverse, 1.0 / self.c.hi);
        let (rise, fall) = ((j - 1.0) * over_p, m * over_q);
        let own = rise.fma((j - 2.0) * over_p, fall * (m - 1.0) * over_q);
        let cross = (rise - fall).fma(j.constant(over_c), -(rise * fall));
        self.bend = terms.hi.fma(own + (cross + cross), self.bend);
    }

    /// The totals, each multiplied by a factor that the terms were missing.
    #[cfg_attr(optimized, inline(always))]
    pub fn finish(self, form: Form, x: f64, factor: Dd) -> Value {
        let tail = (self.tail.total() * factor).normal();
        if !SLOPE {
            return Value::without_slope(form, tail);
        }
        let signed = if form == Form::Sf { -factor } else { factor };
        let slope = (self.slope.total() * (signed * Dd::reciprocal(x))).normal();
        let bend = sum_lanes(self.bend) * (signed.hi * self.n * self.n);
        Value { form, tail, slope, bend }
    }
}
