\name{ks_fit}
\alias{ks_fit}
\alias{coef.ks_fit}
\alias{logLik.ks_fit}
\alias{nobs.ks_fit}
\title{Fit a Family and Test It}
\description{
  Fits a family of distributions to a sample, and tests the same sample against the result, on both sides. The p-value
  allows for the fit.
}
\usage{
ks_fit(x, family, ..., resolution = NULL)
}
\arguments{
  \item{x}{a sample of numbers. Missing values are dropped.}
  \item{family}{one of \code{"norm"}, \code{"lnorm"}, \code{"exp"}, \code{"gamma"}, \code{"weibull"}, \code{"logis"},
    \code{"gumbel"}, \code{"beta"}, \code{"pois"}, \code{"nbinom"}, \code{"geom"} and \code{"binom"}.}
  \item{\dots}{known parameters, under the names that R's distribution functions give them. The binomial family needs
    its \code{size}.}
  \item{resolution}{the step that the values were rounded to. By default, values whose ties matter are read as rounded,
    each up to the midpoints with its neighbours. 0 takes them as they are.}
}
\details{
  The fit is by maximum likelihood, which for rounded values is that of their cells. The normal and the lognormal
  family take the usual standard deviation, unless a parameter or the step is given.

  For counts and for a stated \code{resolution}, the p-value comes from a parametric bootstrap. That stops once 400 draws
  have reached the statistic, or after 10,000, so the p-value is never under 0.0001. Its seed is fixed, and the state of
  the random number generator is left as it was. Any other p-value is computed, to a few percent.
}
\value{
  A list of class \code{c("ks_fit", "htest")}, which \code{coef}, \code{logLik}, \code{AIC}, \code{nobs},
  \code{\link[=plot.ks_fit]{plot}} and \code{broom::tidy} accept:
  \item{statistic}{the greatest distance between the sample's distribution function and the fitted one.}
  \item{p.value, log.p.value}{the p-value, and its logarithm.}
  \item{estimate}{the fitted parameters.}
  \item{exact}{always \code{FALSE}.}
  \item{family, data}{the family and the sample.}
  \item{alternative, method, data.name}{descriptions for \code{print}.}
}
\seealso{\code{\link{ks_test}} for a distribution that is known beforehand.}
\examples{
ks_fit(airquality$Wind, "gamma")
AIC(ks_fit(discoveries, "pois"), ks_fit(discoveries, "nbinom"))
}
\keyword{htest}
