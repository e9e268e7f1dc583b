# The test against a discrete distribution. The library takes bins, each with a count and a probability, so this file
# chooses the points at which the bins end. The two distribution functions are compared only at those points.

# As in R's own distribution functions, a value this near to a whole number is that number.
whole_tolerance <- 1e-7
# A tail is gathered into one bin once it is under this fraction of the thinnest tail at any observation. That is far
# below the fraction by which the library lets a distance fall short of D and still reach it.
negligible_fraction <- 2^-60
# A support of up to this many points, and as many again as the search would give, is listed whole.
listed_points <- 1e4
# Doubles hold every whole number up to this.
greatest_whole <- 2^53
# The last level of a step function may miss 1 by this much, as a sum of probabilities with six decimals does.
last_level_noise <- 1e-6
# The ecdf of m values inflates D * sqrt(n) by sqrt(1 + n / m). From this m / n on, the level moves by under a tenth.
harmless_ratio <- 50

is_discrete_family <- function(cdf) {
  # Each of the families has one of these parameters, so most other functions need no comparison.
  if (!any(c("size", "lambda", "prob", "n") %in% names(formals(cdf)))) return(FALSE)
  families <- list(
    stats::pbinom, stats::ppois, stats::pgeom, stats::pnbinom, stats::phyper, stats::psignrank, stats::pwilcox
  )
  any(vapply(families, identical, TRUE, cdf))
}

# `ends` rise, and include every observation.
test_bins <- function(x, ends, probabilities, side, effort) {
  .Call(c_discrete, tabulate(match(x, ends), length(ends)), probabilities, side, effort)
}

warn_of_impossible <- function(values) {
  if (length(values) > 0L) caution("the null gives the observation ", values[1L], " a probability of 0: check both")
}

# ecdf(1:6) is R's idiom for a uniform distribution on some values. One with ties, or without an observation, is a sample's.
refuse_ecdf_of_sample <- function(cdf, n, has_impossible) {
  size <- environment(cdf)$nobs
  if (size <= harmless_ratio * n && (has_impossible || size > length(stats::knots(cdf)))) {
    fail(
      "'y' is the ecdf of another sample, so the p-value would be too small: pass that sample itself. If it is a known ",
      "distribution, pass stepfun(knots(y), c(0, y(knots(y))))"
    )
  }
}

test_step_function <- function(x, cdf, side, effort) {
  ends <- sort(unique(c(-Inf, stats::knots(cdf), x)))
  levels <- cdf(ends)
  last <- cdf(max(stats::knots(cdf)))
  if (anyNA(levels) || levels[1L] != 0 || abs(last - 1) > last_level_noise || is.unsorted(levels)) {
    fail("a step function must rise from 0 to 1, and take the higher value at each jump, as with right = FALSE")
  }
  probabilities <- diff(c(0, levels)) / last
  impossible <- x[probabilities[match(x, ends)] == 0]
  if (inherits(cdf, "ecdf")) refuse_ecdf_of_sample(cdf, length(x), length(impossible) > 0L)
  warn_of_impossible(impossible)
  test_bins(x, ends, probabilities, side, effort)
}

# For each level, the least whole number from 0 on at which `reaches(k, level)` is true. R's quantile functions would
# be quicker, but they are fuzzy, and some lose the far tails.
first_reaching <- function(levels, reaches) {
  high <- 1
  while (!all(reaches(rep(high, length(levels)), levels))) {
    if (high >= greatest_whole) fail("the distribution reaches past 2^53, where doubles skip whole numbers")
    high <- min(16 * high, greatest_whole)
  }
  low <- rep(-1, length(levels))
  high <- rep(high, length(levels))
  while (any(high > low + 1)) {
    middle <- low + ceiling((high - low) / 2)
    is_reached <- reaches(middle, levels)
    high[is_reached] <- middle[is_reached]
    low[!is_reached] <- middle[!is_reached]
  }
  high
}

# The points at which the lower tail rises to one of the levels, and those at which the upper falls to it.
points_at <- function(cdf, levels) {
  c(
    first_reaching(levels, function(k, level) cdf(k) >= level),
    first_reaching(levels, function(k, level) cdf(k, lower.tail = FALSE) <= level)
  )
}

# The probability of each bin, as a difference of the smaller tail, so that both tails keep their digits.
bin_probabilities <- function(cdf, ends) {
  lower <- c(0, cdf(floor(ends)))
  upper <- c(1, cdf(floor(ends), lower.tail = FALSE))
  pmax(ifelse(lower[-1L] <= 0.5, diff(lower), -diff(upper)), 0)
}

test_discrete_family <- function(x, cdf, side, effort, most_listed = listed_points + 8 * length(x)) {
  is_near <- is.finite(x) & abs(x - round(x)) < whole_tolerance
  x[is_near] <- round(x[is_near])
  refuse_missing(cdf(0))
  # The statistic is reached at an observation, or at the point of the support before one.
  observed <- unique(x)
  own <- sort(unique(c(observed, ceiling(observed) - 1, Inf)))
  tails <- c(cdf(floor(own)), cdf(floor(own), lower.tail = FALSE))
  tails <- unique(tails[tails > 0 & tails <= 0.5])
  span <- range(points_at(cdf, max(negligible_fraction * min(tails, 1), .Machine$double.xmin)))

  if (diff(span) <= most_listed) {
    points <- seq(span[1L] - 1, span[2L])
  } else {
    # A count is too far from n F where F passes i/n + D or i/n - D, so only the points beside those levels matter.
    # Such a level may be too near 0 or 1 for that sum to show it, and is then one of the tails at the observations.
    d <- test_bins(x, own, bin_probabilities(cdf, own), side, NULL)$statistic
    levels <- c(outer(seq(0, 1, length.out = length(x) + 1L), c(-d, d), "+"), tails)
    points <- c(span, outer(points_at(cdf, levels[levels > 0 & levels < 1]), -2:1, "+"))
  }
  ends <- sort(unique(c(own, points)))
  probabilities <- bin_probabilities(cdf, ends)
  outcome <- test_bins(x, ends, probabilities, side, effort)
  warn_of_impossible(x[probabilities[match(x, ends)] == 0])
  # A probability of 0 may be one that has underflowed, and then the logarithm of the p-value is lost with it.
  outcome$exact <- outcome$exact && outcome$log_p_value > -Inf
  outcome
}
