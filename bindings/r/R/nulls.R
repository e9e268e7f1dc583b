# A distribution function of any kind, as the null that bands, power and plots need.

# A quantile is looked for among the hyperbolic sines of numbers up to this, which reach 10^100.
farthest_argument <- 231
# So many halvings leave its two bounds as near as doubles allow.
quantile_halvings <- 90L
# A function of unknown kind is searched for jumps at these levels, which are no simple fractions.
probed_levels <- c(1e-11, 1e-8, 1e-5, 1e-3, 1:15 / (5 * pi), 1 - c(1e-3, 1e-5, 1e-8, 1e-11))
# A rise between those bounds that is under this is no jump.
least_jump <- 1e-9

# The two bounds of the least x at which a function reaches each level.
quantile_bounds <- function(cdf, u) {
  low <- rep(-farthest_argument, length(u))
  high <- -low
  for (step in seq_len(quantile_halvings)) {
    middle <- (low + high) / 2
    is_reached <- cdf(sinh(middle)) >= u
    high[is_reached] <- middle[is_reached]
    low[!is_reached] <- middle[!is_reached]
  }
  list(low = sinh(low), high = sinh(high))
}

# A function of the user's own at any points, which it gets in the class of the sample `like`. A formula such as
# pnorm(log(q)) has no value below its support.
at_any_point <- function(bound, like) {
  tail <- tail_of(bound, like)
  function(q) {
    u <- as.double(q > 0)
    u[is.finite(q)] <- tail(q[is.finite(q)])
    if (is.factor(like)) u <- ifelse(q < 1, 0, ifelse(q >= nlevels(like), 1, u))
    pmin(pmax(refuse_missing(replace(u, is.na(u) & q <= 0, 0)), 0), 1)
  }
}

# The null of such a function. It is discrete if it is flat between whole numbers, and `has_jumps` if it has any others.
plain_null <- function(cdf) {
  bounds <- quantile_bounds(cdf, probed_levels)
  whole <- round(bounds$high)
  has_jumps <- any(cdf(bounds$high) - cdf(bounds$low) > least_jump)
  is_whole <- all(abs(bounds$high - whole) < 2 * whole_tolerance) && all(cdf(whole + 0.99) == cdf(whole))
  if (has_jumps && is_whole) return(native_null(cdf, support = c(-Inf, Inf)))
  structure(native_null(cdf), has_jumps = has_jumps)
}

# The null of a distribution function with these parameters.
null_of <- function(cdf, parameters = list(), like = numeric()) {
  parameters <- plain_parameters(cdf, parameters)
  inner <- if (length(parameters) == 0L && !is_from_stats(cdf)) unwrapped(cdf)
  if (!is.null(inner)) return(null_of(inner$cdf, inner$parameters))
  null <- discrete_null(cdf, parameters)
  if (!is.null(null)) return(null)
  if (!is_from_stats(cdf)) return(plain_null(at_any_point(with_parameters(cdf, parameters), like)))
  if (any(lengths(parameters) != 1L)) fail("the null must be one distribution, so each parameter must be one number")
  bound <- function(own, ...) function(x) refuse_missing(as.double(do.call(own, c(list(x, ...), parameters))))
  family <- family_of(cdf)
  # R's non-central quantiles are slow, and may not converge.
  quantile <- if (!is.null(family) && is.null(parameters$ncp)) bound(stats_namespace[[paste0("q", family)]])
  native_null(bound(cdf), bound(cdf, lower.tail = FALSE), quantile = quantile)
}

# The null of a test of n values, which must be continuous or discrete, and must not be another sample.
tested_null <- function(cdf, parameters, n, like = numeric()) {
  if (inherits(cdf, "ecdf")) refuse_ecdf_of_sample(cdf, round(stats::knots(cdf)), n)
  null <- null_of(cdf, parameters, like)
  if (isTRUE(attr(null, "has_jumps"))) {
    fail("the null has jumps, but is not a distribution on the whole numbers. If it is discrete, pass it as a stepfun")
  }
  null
}

is_discrete <- function(null) !is.null(null$support) || !is.null(null$values)
