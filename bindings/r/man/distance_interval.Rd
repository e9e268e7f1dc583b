\name{distance_interval}
\alias{distance_interval}
\title{An Interval for the Distance between Two Distributions}
\description{
  A conservative confidence interval for the greatest difference between two true distribution functions. It holds for any
  data, with or without ties, but not for a null that was fitted.
}
\usage{
distance_interval(statistic, n, m = NULL, conf.level = 0.95)
}
\arguments{
  \item{statistic}{the statistic of a two-sided \code{\link{ks_test}}.}
  \item{n, m}{the size of the sample, and that of the other sample if there is one.}
  \item{conf.level}{the least probability that the interval contains the distance.}
}
\value{The ends \code{lower} and \code{upper}. For several statistics they are the columns of a matrix.}
\examples{
distance_interval(0.012, 1e6, 1e6)
}
\keyword{nonparametric}
