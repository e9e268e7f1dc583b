//! What one call carries down to its recursion: the instruction set, and the caller's control.

use std::cell::Cell;

use crate::arith::pow2;
use crate::arith::simd::Level;
use crate::crossing::cost;
use crate::error::Error;

/// The ways to a p-value that may take a recursion. docs/how-it-works/recursion.md describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WalkMethod {
    /// A formula, for two samples of one size without ties.
    ClosedForm,
    /// The plain recursion for two samples, over every state between the bounds.
    WholeBand,
    /// The general recursion, over the states that matter and many checkpoints at a time.
    Blocks,
    /// The general recursion, in which over long steps a state vector keeps only every h-th state.
    Strides,
    /// The recursion along one straight bound.
    Straight,
    /// What stands in past the limit on work.
    Approximation,
}

/// The method that a call chose.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// The method.
    pub method: WalkMethod,
    /// The estimated time, in the unit of [`TwoSample::MAX_WORK`](crate::TwoSample::MAX_WORK). It is zero for a
    /// closed form and for an approximation.
    pub price: f64,
}

/// What the caller has asked of a call.
#[derive(Clone, Copy)]
pub struct Control<'a> {
    pub effort: f64,
    /// The step that one sample's values were rounded to, or 0 if they were not. With none, that is inferred.
    pub resolution: Option<f64>,
    pub interrupt: Option<&'a dyn Fn() -> bool>,
    /// For `inspect`: the only method that may be chosen, and where to note the choice.
    pub only: Option<WalkMethod>,
    pub record: Option<&'a Cell<Option<Choice>>>,
}

impl Control<'_> {
    pub const DEFAULT: Self =
        Self { effort: 1.0, resolution: None, interrupt: None, only: None, record: None };
}

pub struct Context<'a> {
    pub level: Level,
    pub control: Control<'a>,
    /// The work since the interrupt was last called.
    spent: Cell<f64>,
}

impl<'a> Context<'a> {
    pub fn new(level: Level, control: Control<'a>) -> Result<Self, Error> {
        if control.effort.is_nan() || control.effort < 0.0 {
            return Err(Error::Effort(control.effort));
        }
        if let Some(step) = control.resolution.filter(|&step| !step.is_finite() || step < 0.0) {
            return Err(Error::Resolution(step));
        }
        Ok(Self { control, ..Self::plain(level) })
    }

    pub fn plain(level: Level) -> Self {
        Self { level, control: Control::DEFAULT, spent: Cell::new(0.0) }
    }

    /// For a side question, to which the quickest good answer will do.
    pub fn with_no_effort(&self) -> Self {
        let control = Control { effort: 0.0, interrupt: self.control.interrupt, ..Control::DEFAULT };
        Self { control, ..Self::plain(self.level) }
    }

    /// The limit on work. Under any effort it is far below the cost of a recursion that cannot be done.
    pub fn limit(&self) -> f64 {
        /// The greatest effort that counts, which is over a century.
        const MOST_EFFORT: f64 = pow2(30);
        self.control.effort.min(MOST_EFFORT) * cost::LIMIT as f64
    }

    /// Counts work, in the unit of [`cost`], and now and then lets the caller end the call.
    #[inline]
    pub fn spend(&self, work: f64) -> Result<(), Error> {
        self.spent.set(self.spent.get() + work);
        if self.spent.get() < cost::BETWEEN_POLLS { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&self) -> Result<(), Error> {
        self.spent.set(0.0);
        if self.control.interrupt.is_some_and(|interrupt| interrupt()) {
            Err(Error::Interrupted)
        } else {
            Ok(())
        }
    }

    pub fn record(&self, method: WalkMethod, cost: f64) {
        if let Some(record) = self.control.record {
            record.set(Some(Choice { method, price: cost }));
        }
    }
}
