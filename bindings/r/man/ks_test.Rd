\name{ks_test}
\alias{ks_test}
\alias{ks_test.default}
\alias{ks_test.formula}
\alias{ks_test.data.frame}
\title{Exact Kolmogorov-Smirnov Tests}
\description{
  Tests whether a sample comes from a given distribution, or whether two samples come from one distribution. It takes
  the arguments of \code{\link[stats]{ks.test}}. The p-value is exact for large samples, for two samples with ties,
  and for a discrete distribution. It allows for rounded values, and for parameters that came from the sample.
}
\usage{
ks_test(x, ...)

\method{ks_test}{default}(x, y, ..., alternative = c("two.sided", "less", "greater"),
        exact = NULL, simulate.p.value = FALSE, B = 2000,
        resolution = "auto", fitted = "auto")

\method{ks_test}{formula}(formula, data, subset, na.action, ...)

\method{ks_test}{data.frame}(x, ...)
}
\arguments{
  \item{x}{a sample of numbers, dates, times, durations or ordered categories, in one column. Missing values are dropped.
    A data frame may also come before a formula, as in a pipe.}
  \item{y}{a second sample of the same kind; a distribution function or its name; or a \code{\link[stats]{stepfun}}.}
  \item{\dots}{the parameters of the distribution \code{y}. For the formula method, the arguments of the default one.}
  \item{alternative}{\code{"greater"} tests whether the distribution function of \code{x} rises above the other, so
    that its values tend to be \emph{smaller}. \code{"less"} tests the reverse.}
  \item{exact}{with \code{NULL} the p-value is exact unless that would take over about ten seconds. It is then an
    approximation, with a warning. Large samples whose ties hardly matter get a quick one that is within 1\%.
    \code{TRUE} asks for the exact value, and an interrupt ends the wait. \code{FALSE} gives the asymptotic p-value of
    \code{ks.test}, and allows for no rounding and no fit.}
  \item{resolution}{for one sample, the step that its values were rounded to, which makes the p-value exact. By
    default, values whose ties matter are read as rounded, each up to the midpoints with its neighbours. 0 takes them as
    they are, as \code{ks.test} does.}
  \item{fitted}{\code{FALSE} takes the parameters as known, even if they seem to come from \code{x}.}
  \item{simulate.p.value, B}{nothing is simulated. Where \code{ks.test} would simulate, the p-value is that of
    \code{exact = NULL}, and \code{B} is not used.}
  \item{formula}{\code{value ~ group}, where the group has two levels, or \code{value ~ 1} for one sample.}
  \item{data, subset, na.action}{as for \code{\link[stats]{model.frame}}.}
}
\details{
  The p-value of two samples is conditional on their ties: it is the fraction of all ways to divide the pooled values
  that give at least the observed statistic.

  The null is discrete if \code{y} is a step function, or is one of \code{pbinom}, \code{ppois}, \code{pgeom},
  \code{pnbinom}, \code{phyper}, \code{psignrank} and \code{pwilcox}. Any other function is called at and between the
  values if their ties matter, so it may be discrete too. The \code{ecdf} of another sample is refused. A parameter of one of R's continuous distributions may have
  one element for each value of \code{x}, and then stays with that value.

  Parameters of R's own distributions that came from \code{x} are recognised, as after \code{scale} or a fit by maximum
  likelihood. The result is then that of \code{\link{ks_fit}}. If that has no test for the family, the call is
  refused. Estimates that were rounded and typed in cannot be recognised.

  Warnings have the class \code{"smirnov_warning"}.
}
\value{
  A list of class \code{c("ks_test", "ks.test", "htest")}:
  \item{statistic}{the greatest distance between the two distribution functions.}
  \item{p.value}{the probability of a statistic that is at least as great.}
  \item{log.p.value}{its logarithm, which stays finite after \code{p.value} has underflowed.}
  \item{exact}{whether the p-value is exact.}
  \item{method}{the name of the test, which starts with Exact, Approximate or Asymptotic, and says how
    equal values were read.}
  \item{alternative, data.name, data}{the alternative in words, the names of the data, and the data.}
}
\seealso{\code{\link{plot.ks_test}} for its picture, and \code{\link{pkstwo}} for the distribution of the statistic.}
\examples{
ks_test(extra ~ group, data = sleep)

# ks.test gives only rounding noise so far out.
ks_test(seq(0.9, 1, length.out = 50), punif)$p.value

ks_test(c(0.61, 0.29, 0.06, 0.59), "punif", alternative = "greater")

# Counts against a Poisson distribution, and rolls against a fair die.
ks_test(discoveries, "ppois", lambda = 3)
ks_test(c(6, 6, 5, 6, 2, 6, 4, 6), ecdf(1:6))
}
\keyword{htest}
