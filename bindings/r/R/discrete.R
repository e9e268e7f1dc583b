# R's discrete distributions and step functions, as the nulls that the library takes.

# As in R's own distribution functions, a value this near to a whole number is that number.
whole_tolerance <- 1e-7
# The last level of a step function may miss 1 by this much, as a sum of probabilities with six decimals does.
last_level_noise <- 1e-6
# The ecdf of m values inflates D * sqrt(n) by sqrt(1 + n / m). From this m / n on, the level moves by under a tenth.
harmless_ratio <- 50

# The discrete families by the ends of their functions' names. Each gives the ends of its support.
support_of <- list(
  binom = function(size, prob, ...) c(if (prob == 1) size else 0, if (prob == 0) 0 else size),
  pois = function(lambda, ...) c(0, if (lambda == 0) 0 else Inf),
  geom = function(prob, ...) c(0, if (prob == 1) 0 else Inf),
  nbinom = function(...) c(0, Inf),
  hyper = function(m, n, k, ...) c(max(0, k - n), min(k, m)),
  signrank = function(n, ...) c(0, n * (n + 1) / 2),
  wilcox = function(m, n, ...) c(0, m * n)
)

discrete_family_of <- function(cdf) {
  # Each of the families has one of these parameters, so most other functions need no comparison.
  if (any(c("size", "lambda", "prob", "n") %in% names(formals(cdf)))) family_among(names(support_of), cdf)
}

# The test against one of those families.
test_discrete_family <- function(x, family, parameters, side, effort) {
  functions <- lapply(c(p = "p", d = "d"), function(kind) asNamespace("stats")[[paste0(kind, family)]])
  parameters <- named_parameters(functions$p, parameters)
  at <- function(kind, ...) function(k) refuse_missing(do.call(functions[[kind]], c(list(k, ...), parameters)))
  at("d")(0)
  ends <- round(as.double(do.call(support_of[[family]], parameters)))
  # Each call of a rank statistic's functions counts its arrangements anew, so those are listed in one call.
  null <- if (family %in% c("signrank", "wilcox") || ends[1L] == ends[2L]) {
    points <- as.double(ends[1L]:ends[2L])
    native_null(values = points, probabilities = proportions(at("d")(points)))
  } else {
    native_null(at("p"), at("p", lower.tail = FALSE), at("d"), ends)
  }
  is_near <- is.finite(x) & abs(x - round(x)) < whole_tolerance
  x[is_near] <- round(x[is_near])
  .Call(c_one_sample, x, null, side, 0, effort)
}

# ecdf(1:6) is R's idiom for a uniform distribution on some values. A sample's has ties, or lacks an observation.
refuse_ecdf_of_sample <- function(cdf, x) {
  size <- environment(cdf)$nobs
  if (size <= harmless_ratio * length(x) && (size > length(stats::knots(cdf)) || !all(x %in% stats::knots(cdf)))) {
    fail(
      "'y' is the ecdf of another sample, so the p-value would be too small: pass that sample itself. If it is a ",
      "known distribution, pass stepfun(knots(y), c(0, y(knots(y))))"
    )
  }
}

test_step_function <- function(x, cdf, side, effort) {
  if (inherits(cdf, "ecdf")) refuse_ecdf_of_sample(cdf, x)
  values <- as.double(stats::knots(cdf))
  levels <- cdf(c(-Inf, values))
  if (anyNA(levels) || levels[1L] != 0 || abs(max(levels) - 1) > last_level_noise || is.unsorted(levels)) {
    fail("a step function must rise from 0 to 1, and take the higher value at each jump, as with right = FALSE")
  }
  .Call(c_one_sample, x, native_null(values = values, probabilities = diff(levels) / max(levels)), side, 0, effort)
}
