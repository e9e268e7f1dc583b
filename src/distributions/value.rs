//! The unrounded result of every method, and the one place that rounds it.

use crate::arith::{Dd, Exponential, Real, Scaled, ln, ln_with_offset};
use crate::distributions::thresholds::SHALLOW_END;

/// The density and its logarithm, outside the support.
pub const NO_DENSITY: [f64; 2] = [0.0, f64::NEG_INFINITY];

/// A function of x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    Sf,
    Cdf,
    Pdf,
    LogSf,
    LogCdf,
    LogPdf,
}

impl Quantity {
    #[cfg_attr(optimized, inline(always))]
    pub fn needs_density(self) -> bool {
        matches!(self, Self::Pdf | Self::LogPdf)
    }

    /// The quantity that equals this one for the mirror image of the distribution.
    #[cfg_attr(optimized, inline(always))]
    fn mirrored(self) -> Self {
        match self {
            Self::Sf => Self::Cdf,
            Self::Cdf => Self::Sf,
            Self::LogSf => Self::LogCdf,
            Self::LogCdf => Self::LogSf,
            Self::Pdf | Self::LogPdf => self,
        }
    }

    /// The value at an end of the support or beyond it, given the side and the density there.
    pub fn at_edge(self, is_low: bool, [pdf, log_pdf]: [f64; 2]) -> f64 {
        match (self, is_low) {
            (Self::Pdf, _) => pdf,
            (Self::LogPdf, _) => log_pdf,
            (Self::Sf, true) | (Self::Cdf, false) => 1.0,
            (Self::Sf | Self::LogCdf, false) | (Self::Cdf | Self::LogSf, true) => 0.0,
            (Self::LogSf, false) | (Self::LogCdf, true) => f64::NEG_INFINITY,
        }
    }
}

/// What a [`Value`] holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The CDF and the density.
    Cdf,
    /// SF and the density.
    Sf,
    /// ln SF, which cannot underflow, and the hazard PDF/SF.
    LogSf,
    /// ln CDF and PDF/CDF: the mirror image of `LogSf`.
    LogCdf,
}

/// The distribution at one x, in whichever form a method finds it.
#[derive(Clone, Copy)]
pub struct Value<R = f64> {
    pub form: Form,
    /// The tail that `form` names, or its logarithm, in normal form.
    pub tail: Dd<R>,
    /// The magnitude of `tail`'s derivative, in normal form. Zero unless it was asked for.
    pub derivative: Dd<R>,
    /// The derivative of that magnitude, to 20 bits or so, for the quantile's steps.
    pub second_derivative: R,
}

impl<R: Real> Value<R> {
    #[cfg_attr(optimized, inline(always))]
    pub fn without_derivatives(form: Form, tail: Dd<R>) -> Self {
        let zero = tail.hi.constant(0.0);
        Self { form, tail, derivative: Dd::exact(zero), second_derivative: zero }
    }

    /// Rounds a [`Form::LogSf`] whose tail is at least [`SHALLOW_END`].
    #[cfg_attr(optimized, inline(always))]
    pub fn round_shallow(self, quantity: Quantity) -> R {
        match quantity {
            Quantity::Sf => Exponential::new(self.tail).value().round(),
            Quantity::Cdf => Exponential::new(self.tail).complement().round(),
            Quantity::Pdf => (Exponential::new(self.tail).value() * self.derivative).round(),
            Quantity::LogSf => self.tail.hi,
            Quantity::LogCdf => {
                let sf = Exponential::new(self.tail);
                ln_with_offset(sf.complement().renormalize(), -sf.value().renormalize()).hi
            }
            Quantity::LogPdf => (self.tail + ln(self.derivative)).round(),
        }
    }

    /// Rounds a [`Form::Sf`] or a [`Form::Cdf`].
    #[cfg_attr(optimized, inline(always))]
    pub fn round_linear(self, quantity: Quantity) -> R {
        let (sf, cdf) = self.tails();
        let (tail, other) = match quantity {
            Quantity::Sf => return sf.hi,
            Quantity::Cdf => return cdf.hi,
            Quantity::Pdf => return self.derivative.hi,
            Quantity::LogPdf => return ln(self.derivative).hi,
            Quantity::LogSf => (sf, cdf),
            Quantity::LogCdf => (cdf, sf),
        };
        ln_with_offset(tail, -other).hi
    }

    /// SF and CDF, from either linear form.
    #[cfg_attr(optimized, inline(always))]
    pub fn tails(self) -> (Dd<R>, Dd<R>) {
        let other = self.tail.complement();
        if self.form == Form::Sf { (self.tail, other) } else { (other, self.tail) }
    }

    /// A linear form as the logarithm of one tail, with a derivative of a double's precision. A
    /// logarithmic form must be of that tail, and stays as it is.
    #[cfg_attr(optimized, inline(always))]
    pub fn logarithmic(self, form: Form) -> Self {
        if matches!(self.form, Form::LogSf | Form::LogCdf) {
            debug_assert!(self.form == form);
            return Self { form, ..self };
        }
        let (sf, cdf) = self.tails();
        let (tail, other, sign) = if form == Form::LogSf { (sf, cdf, 1.0) } else { (cdf, sf, -1.0) };
        let inverse = tail.hi.constant(1.0) / tail.hi;
        let hazard = self.derivative.hi * inverse;
        let second_derivative = (hazard * sign).fma(hazard, self.second_derivative * inverse);
        Self { form, tail: ln_with_offset(tail, -other), derivative: Dd::exact(hazard), second_derivative }
    }
}

impl Value {
    #[cfg_attr(optimized, inline(always))]
    pub fn round(self, quantity: Quantity) -> f64 {
        let (form, quantity) = if self.form == Form::LogCdf {
            (Form::LogSf, quantity.mirrored())
        } else {
            (self.form, quantity)
        };
        Self { form, ..self }.round_unmirrored(quantity)
    }

    /// Rounds any form but [`Form::LogCdf`].
    #[cfg_attr(optimized, inline(always))]
    pub fn round_unmirrored(self, quantity: Quantity) -> f64 {
        if self.form != Form::LogSf {
            return self.round_linear(quantity);
        }
        let is_shallow = self.tail.hi >= SHALLOW_END;
        if is_shallow || matches!(quantity, Quantity::LogSf | Quantity::LogPdf) {
            return self.round_shallow(quantity);
        }
        let sf = Scaled::exp(self.tail);
        match quantity {
            Quantity::Cdf => 1.0,
            Quantity::Pdf => sf.times(self.derivative).round(),
            Quantity::LogCdf => -sf.round(),
            _ => sf.round(),
        }
    }
}
