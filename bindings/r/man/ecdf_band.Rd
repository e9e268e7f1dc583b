\name{ecdf_band}
\alias{ecdf_band}
\alias{null_band}
\title{Simultaneous Bands}
\description{
  \code{ecdf_band} contains a sample's true distribution function everywhere at once. \code{null_band} contains the whole
  empirical distribution function of \code{n} values from a known distribution.
}
\usage{
ecdf_band(x, conf.level = 0.95, method = c("ks", "equal-levels"),
          alternative = c("two.sided", "less", "greater"))

null_band(n, y, ..., conf.level = 0.95, method = c("ks", "equal-levels"),
          alternative = c("two.sided", "less", "greater"))
}
\arguments{
  \item{x}{a sample of numbers, dates, times, durations or ordered categories. Missing values are dropped.}
  \item{n}{the size of the sample. For a continuous distribution it is at most \eqn{10^8}.}
  \item{y, \dots}{a distribution function or its name, and its parameters, which must not have come from the sample.}
  \item{conf.level}{the least probability that the whole function is inside.}
  \item{method}{\code{"ks"} has one width everywhere, and agrees with \code{\link{ks_test}}. \code{"equal-levels"} is
    narrower in the tails, and agrees with \code{\link{equal_levels_test}}.}
  \item{alternative}{the band of that one-sided test. For \code{ecdf_band}, \code{"greater"} gives only a lower limit.}
}
\value{
  A data frame of \code{x}, \code{lower} and \code{upper}. Each row applies from its \code{x} up to the next, as in a step
  plot. The attribute \code{"coverage"} is the probability that is reached.
}
\examples{
head(ecdf_band(rivers, method = "equal-levels"))
null_band(10, "pbinom", 1, 0.5)
}
\keyword{nonparametric}
