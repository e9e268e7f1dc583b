\name{lillie_test}
\alias{lillie_test}
\alias{lillie_test.default}
\alias{lillie_test.formula}
\alias{lillie_test.data.frame}
\title{Kolmogorov-Smirnov Test with Estimated Parameters}
\description{
  Fits a family of distributions to a sample, and tests the same sample against the result. The p-value allows for the
  fit. For the normal and the exponential family this is Lilliefors' test.
}
\usage{
lillie_test(x, ...)

\method{lillie_test}{default}(x, family = c("normal", "lognormal", "exponential",
                          "gumbel", "weibull", "logistic"),
            resolution = "auto", ...)

\method{lillie_test}{formula}(formula, data, subset, na.action, ...)

\method{lillie_test}{data.frame}(x, ...)
}
\arguments{
  \item{x}{a sample of numbers. Missing values are dropped. It needs three values for the exponential
    family, four for the normal and the lognormal, and five for the others.}
  \item{family}{the family. Gumbel's is the distribution of maxima.}
  \item{resolution}{the step that the values were rounded to. By default, values whose ties matter are read as rounded,
    each up to the midpoints with its neighbours. 0 takes them as they are.}
  \item{formula}{\code{value ~ 1}, or \code{value ~ group} for a list with a test of each group. A data frame may come
    before it, as in a pipe.}
  \item{data, subset, na.action}{as for \code{\link[stats]{model.frame}}.}
  \item{\dots}{the arguments of the default method.}
}
\details{
  The normal and the lognormal family take the mean and the standard deviation, of the values or of their logarithms.
  The others are fitted by maximum likelihood. Rounded values are fitted by the likelihood of their cells. The test is
  two-sided.

  The p-value is an approximation that uses no random numbers. For unrounded values it is within about 1\% down to
  0.0001, and within about 10\% down to \eqn{10^{-15}}{1e-15}.
}
\value{A result like that of \code{\link{ks_fit}}.}
\seealso{\code{\link{ks_fit}} for more families, and \code{\link{ks_test}} for a distribution that is known beforehand.}
\examples{
lillie_test(iris$Sepal.Width)
lillie_test(rivers, "lognormal")$estimate
}
\keyword{htest}
