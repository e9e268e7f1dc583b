\name{plot.ks_test}
\alias{plot.ks_test}
\alias{plot.ks_fit}
\title{Plot a Kolmogorov-Smirnov Test}
\description{
  Draws a sample against its null, its fit or the other sample, with the band and the p-value. Crosses mark where the
  sample leaves the band, which it does exactly when the test rejects.
}
\usage{
\method{plot}{ks_test}(x, kind = c("ecdf", "difference", "qq"),
     method = c("ks", "equal-levels"), conf.level = 0.95, ...)

\method{plot}{ks_fit}(x, kind = c("ecdf", "difference", "qq"),
     method = c("ks", "equal-levels"), conf.level = 0.95, ...)
}
\arguments{
  \item{x}{the result of \code{\link{ks_test}}, \code{\link{ks_fit}} or \code{\link{lillie_test}}.}
  \item{kind}{the two distribution functions; their difference, where a narrow band is easiest to read; or a Q-Q plot.}
  \item{method}{the kind of band, as for \code{\link{null_band}}. With equal levels the legend has the p-value of
    \code{\link{equal_levels_test}}. A fit and two samples have only the first kind.}
  \item{conf.level}{that of the band.}
  \item{\dots}{arguments of \code{\link[graphics]{plot.default}}, such as \code{main}, \code{xlab} or \code{log}.}
}
\value{Invisibly, a list with the coordinates of what was drawn, and the text of the legend.}
\examples{
plot(ks_test(len ~ supp, ToothGrowth))
plot(ks_fit(rivers, "lnorm"), "qq", log = "xy")
plot(ks_test(discoveries, "ppois", 3), "difference", "equal-levels")
}
\keyword{hplot}
