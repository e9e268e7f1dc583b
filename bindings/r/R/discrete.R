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

# One of those families.
family_null <- function(family, parameters) {
  functions <- lapply(c(p = "p", d = "d"), function(kind) stats_namespace[[paste0(kind, family)]])
  parameters <- named_parameters(functions$p, parameters)
  at <- function(kind, ...) function(k) refuse_missing(do.call(functions[[kind]], c(list(k, ...), parameters)))
  at("d")(0)
  ends <- round(as.double(do.call(support_of[[family]], parameters)))
  # Each call of a rank statistic's functions counts its arrangements anew, so those are listed in one call.
  if (family %in% c("signrank", "wilcox") || ends[1L] == ends[2L]) {
    points <- as.double(ends[1L]:ends[2L])
    native_null(values = points, probabilities = proportions(at("d")(points)))
  } else {
    native_null(at("p"), at("p", lower.tail = FALSE), at("d"), support = ends)
  }
}

# ecdf(1:6) is R's idiom for a uniform distribution on some values. A sample's has ties, or lacks an observation.
refuse_ecdf_of_sample <- function(cdf, x, n = length(x)) {
  size <- environment(cdf)$nobs
  if (size <= harmless_ratio * n && (size > length(stats::knots(cdf)) || !all(x %in% stats::knots(cdf)))) {
    fail(
      "'y' is the ecdf of another sample, so the p-value would be too small: pass that sample itself. If it is a ",
      "known distribution, pass stepfun(knots(y), c(0, y(knots(y))))"
    )
  }
}

step_null <- function(cdf) {
  values <- as.double(stats::knots(cdf))
  levels <- cdf(c(-Inf, values))
  if (anyNA(levels) || levels[1L] != 0 || abs(max(levels) - 1) > last_level_noise || is.unsorted(levels)) {
    fail("a step function must rise from 0 to 1, and take the higher value at each jump, as with right = FALSE")
  }
  native_null(values = values, probabilities = diff(levels) / max(levels))
}

# The null of a step function or of one of R's discrete families. For any other function it is NULL.
discrete_null <- function(cdf, parameters) {
  if (inherits(cdf, "stepfun")) {
    if (length(parameters) > 0L) fail("a step function takes no parameters")
    return(step_null(cdf))
  }
  family <- if (is_from_stats(cdf)) discrete_family_of(cdf)
  if (is.null(family)) return(NULL)
  if (any(lengths(parameters) != 1L)) {
    fail("a discrete null must be one distribution, so each parameter must be one number")
  }
  family_null(family, parameters)
}

# A sample as the numbers that are tested against such a null.
discrete_values <- function(x, cdf, step) {
  if (step > 0) fail("'resolution' is for a continuous distribution, and 'y' is discrete: leave it out")
  if (inherits(cdf, "ecdf")) refuse_ecdf_of_sample(cdf, x)
  if (inherits(cdf, "stepfun")) as.double(x) else nearly_whole(as.double(x))
}
