\name{ks_frames}
\alias{ks_frames}
\title{Compare Two Data Frames}
\description{
  Tests each pair of columns that have one name, on both sides and given their ties, and also the fractions of them that
  are missing. A column that cannot be tested is reported.
}
\usage{
ks_frames(reference, current, conf.level = 0.95)
}
\arguments{
  \item{reference, current}{data frames, or named lists of columns. A column may hold what \code{\link{ks_test}} takes, or
    labels with two levels.}
  \item{conf.level}{that of each column's \code{\link{distance_interval}}.}
}
\value{
  A data frame with a row for each name in either frame:
  \item{column, m, n}{the name, and the numbers of values that are not missing.}
  \item{statistic, statistic_location, pvalue, log_pvalue, exact}{the test of the values. The locations are text if any is
    a date or a category.}
  \item{missing_reference, missing_current, missing_pvalue}{the fractions that are missing, and their exact test.}
  \item{adjusted_pvalue}{the lesser of the column's two p-values, after Holm's adjustment of all of them.}
  \item{distance_low, distance_high}{the interval for the distance.}
  \item{skipped}{empty, or why the values were not tested.}
}
\examples{
ks_frames(subset(airquality, Month == 6), subset(airquality, Month == 9))
}
\keyword{htest}
