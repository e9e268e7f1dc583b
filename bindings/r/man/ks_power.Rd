\name{ks_power}
\alias{ks_power}
\alias{ks_sample_size}
\alias{ks_2samp_power}
\alias{ks_2samp_sample_size}
\title{Power and Sample Size}
\description{
  The probability that \code{\link{ks_test}} rejects, and the sizes that reach a given one. It is exact for one sample,
  and simulated for two, in a time that hardly grows with their sizes.
}
\usage{
ks_power(n, null, truth, sig.level = 0.05,
         alternative = c("two.sided", "less", "greater"))
ks_sample_size(null, truth, power = 0.8, sig.level = 0.05,
               alternative = c("two.sided", "less", "greater"))

ks_2samp_power(m, n, first, second, sig.level = 0.05,
               alternative = c("two.sided", "less", "greater"),
               B = 10000, seed = 0)
ks_2samp_sample_size(first, second, power = 0.8, ratio = 1, sig.level = 0.05,
                     alternative = c("two.sided", "less", "greater"), seed = 0)
}
\arguments{
  \item{m, n}{the sizes. Vectors give a power curve. One sample against a continuous null has at most three million values.}
  \item{null, truth, first, second}{distribution functions, such as \code{pnorm} or \code{function(q) ppois(q, 4)}.}
  \item{sig.level}{the test rejects where its p-value is at most this.}
  \item{power}{the least probability of rejecting.}
  \item{ratio}{the second size over the first. The second is rounded up.}
  \item{alternative}{as for \code{\link{ks_test}}.}
  \item{B}{the number of simulated pairs, up to \eqn{10^7}. The default gives a standard error of at most 0.005.}
  \item{seed}{that of the simulation, which does not use R's generator.}
}
\value{
  The power, the size, or the two sizes \code{m} and \code{n}. A size reaches the power, and the one before does not. For
  counts and for two samples the power is a sawtooth, so a few sizes nearby may do either.
}
\examples{
ks_power(c(20, 50), pnorm, function(q) pnorm(q, 0.5))
ks_sample_size(function(q) ppois(q, 3), function(q) ppois(q, 4))
ks_2samp_sample_size(pexp, function(q) pexp(q, 1.5), ratio = 2)
}
\keyword{design}
