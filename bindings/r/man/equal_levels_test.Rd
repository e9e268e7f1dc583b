\name{equal_levels_test}
\alias{equal_levels_test}
\title{The Test with Equal Local Levels}
\description{
  Tests a sample against a known distribution, with the same weight on every part of it. It sees more of the tails than
  \code{\link{ks_test}} does, and less of the middle.
}
\usage{
equal_levels_test(x, y, ..., alternative = c("two.sided", "less", "greater"),
                  resolution = "auto", fitted = "auto")
}
\arguments{
  \item{x, y, \dots, alternative, resolution}{as for the test of one sample by \code{\link{ks_test}}.}
  \item{fitted}{by default, parameters that came from \code{x} are refused. \code{FALSE} takes them as known.}
}
\value{
  A list of class \code{"htest"}. Its statistic is the least local level, so a small one speaks against the null. The
  p-value is good to about six digits.
}
\seealso{\code{\link{null_band}} for the band that the sample leaves when this test rejects.}
\examples{
equal_levels_test(qt(ppoints(300), df = 5), pnorm)
}
\keyword{htest}
