# Simultaneous bands, the test that belongs to the one with equal levels, and the interval for the distance.

# In the order of their codes in smirnov.h.
band_methods <- c("ks", "equal-levels")

# The band around a sample, or with a null the band around that for a sample of this size.
band_of <- function(sample_or_size, null, conf.level, method, side) {
  alpha <- 1 - checked_probability(conf.level, "conf.level")
  table <- .Call(c_band, sample_or_size, null, alpha, match(match.arg(method, band_methods), band_methods) - 1L, side)
  structure(data.frame(x = table[, 1L], lower = table[, 2L], upper = table[, 3L]), coverage = attr(table, "coverage"))
}

ecdf_band <- function(x, conf.level = 0.95, method = c("ks", "equal-levels"),
                      alternative = c("two.sided", "less", "greater")) {
  x <- present_values(x, "x")
  band <- band_of(as.double(if (is.factor(x)) x else as_numbers(x)), NULL, conf.level, method, side_of(alternative))
  band$x <- in_class_of(x, band$x)
  # No category stands for minus infinity.
  if (is.factor(x)) structure(band[-1L, ], row.names = seq_len(nrow(band) - 1L)) else band
}

null_band <- function(n, y, ..., conf.level = 0.95, method = c("ks", "equal-levels"),
                      alternative = c("two.sided", "less", "greater")) {
  n <- checked_sizes(n, "n", is_one = TRUE)
  null <- tested_null(function_named(y, "y", parent.frame()), list(...), n)
  band_of(n, null, conf.level, method, side_of(alternative))
}

equal_levels_outcome <- function(x, cdf, parameters, side, step) {
  is_listed <- inherits(cdf, "stepfun")
  null <- if (is_listed) null_of(cdf, parameters) else tested_null(cdf, parameters, length(x), x)
  if (is_discrete(null)) return(.Call(c_equal_levels, discrete_values(x, cdf, step), null, side, 0))
  .Call(c_equal_levels, as.double(x), null, side, step)
}

equal_levels_test <- function(x, y, ..., alternative = c("two.sided", "less", "greater"), resolution = "auto",
                              fitted = "auto") {
  side <- side_of(alternative)
  y <- function_named(y, "y", parent.frame())
  values <- values_for(present_values(x, "x"), y)
  estimate <- if (asks_for_recognition(fitted, 1)) {
    estimate_in(values, y, list(...), substitute(x), substitute(list(...)))
  }
  if (!is.null(estimate)) refuse_estimate(estimate, "This test cannot allow for that, and ks_fit can")
  outcome <- equal_levels_outcome(values, y, list(...), side, checked_resolution(resolution))
  for (sentence in outcome$warnings) caution(sentence)
  result <- list(
    statistic = c("least local level" = outcome$statistic),
    p.value = outcome$p_value,
    alternative = describe_alternative(side, "x", NULL),
    method = paste0("One-sample test with equal local levels", reading_phrases[outcome$reading + 1L]),
    data.name = label_of(substitute(x)),
    log.p.value = outcome$log_p_value
  )
  structure(result, class = "htest")
}

distance_interval <- function(statistic, n, m = NULL, conf.level = 0.95) {
  alpha <- 1 - checked_probability(conf.level, "conf.level")
  if (!is.numeric(statistic) || length(statistic) == 0L) fail("'statistic' must be from 0 to 1")
  interval <- function(d, n, m) .Call(c_distance_interval, d, n, m, alpha)
  ends <- mapply(interval, unname(statistic), checked_sizes(n, "n"), if (is.null(m)) 0 else checked_sizes(m, "m"))
  rownames(ends) <- c("lower", "upper")
  if (ncol(ends) == 1L) ends[, 1L] else t(ends)
}
