# What a result's sample is plotted against.
#
# A curve has the distribution function `at` each x and just `below` it, its `quantile` function, and `has_steps`.
# A band is a function of that distribution function's value at a point. It gives the least and the most values at or
# below the point.

# A band is narrower than its critical value by this fraction, so that a sample which reaches that value is outside.
band_slack <- 1e-9

step_curve <- function(values, u) {
  list(
    at = function(x) c(0, u)[findInterval(x, values) + 1L],
    below = function(x) c(0, u)[findInterval(x, values, left.open = TRUE) + 1L],
    quantile = function(level) values[pmin(findInterval(level, u, left.open = TRUE) + 1L, length(u))],
    has_steps = TRUE
  )
}

# The curve of a distribution whose values are rounded to a grid. A discrete one has the grid of the whole numbers.
grid_curve <- function(cdf, quantile, origin, step) {
  edge <- function(x, side) origin + (floor((x - origin) / step + most_miss) + side) * step
  list(
    at = function(x) cdf(edge(x, 0.5)), below = function(x) cdf(edge(x - 2 * most_miss * step, 0.5)),
    quantile = function(level) origin + round((quantile(level) - origin) / step) * step, has_steps = TRUE
  )
}

# The curve of a null, and the sorted sample, both as the test read them.
as_read <- function(x, null, outcome, is_fitted) {
  if (!is.null(null$values)) return(list(x = x, curve = step_curve(null$values, cumsum(null$p))))
  quantile <- if (is.null(null$quantile)) function(u) quantile_bounds(null$cdf, u)$high else null$quantile
  if (is_discrete(null)) return(list(x = nearly_whole(x), curve = grid_curve(null$cdf, quantile, 0, 1)))
  if (outcome$step > 0) return(list(x = x, curve = grid_curve(null$cdf, quantile, x[1L], outcome$step)))
  cells <- if (outcome$reading > 0) inferred_cells(x, is_fitted)
  if (is.null(cells)) {
    return(list(x = x, curve = list(at = null$cdf, below = null$cdf, quantile = quantile, has_steps = FALSE)))
  }
  # An empty cell is named by a point inside it.
  inside <- ifelse(is.finite(cells$start + cells$end), (cells$start + cells$end) / 2, cells$value)
  names <- ifelse(cells$count > 0, cells$value, inside)
  masses <- masses_between(null$cdf(cells$end))
  list(
    x = names[findInterval(x, cells$start, left.open = TRUE)], curve = step_curve(names, cumsum(masses)),
    cells = native_null(values = names, probabilities = masses)
  )
}

# The band of a critical value. If that is approximate, the test's own verdict comes first.
one_width <- function(n, d, outcome, alpha, side) {
  is_rejected <- outcome$p_value <= alpha
  d <- if (is_rejected) min(d, outcome$statistic) else max(d, outcome$statistic * (1 + 3 * band_slack))
  widths <- ifelse(side == 1:2, 1, d * (1 - band_slack))
  function(u) list(least = n * pmax(u - widths[1L], 0), most = n * pmin(u + widths[2L], 1))
}

# The library's band of a null, whose distribution function is `cdf`.
null_limits <- function(n, null, cdf, alpha, method, side) {
  band <- band_of(n, null, 1 - alpha, method, side)
  starts <- cummax(c(0, cdf(band$x[-1L])))
  function(u) {
    steps <- findInterval(u * (1 + band_slack), starts)
    list(least = round(n * band$lower[steps]), most = round(n * band$upper[steps]))
  }
}

# The null whose band a sample has, after `as_read`, with its distribution function.
banded_null <- function(read, null, step) {
  if (!is.null(read$cells)) return(list(read$cells, read$curve$at))
  if (is_discrete(null)) return(list(null, read$curve$at))
  if (step <= 0) return(list(native_null(identity, quantile = identity), identity))
  cdf <- function(k) read$curve$at(read$x[1L] + k * step)
  list(native_null(cdf, support = c(-Inf, Inf)), cdf)
}

of_one_sample <- function(result, side, alpha, method) {
  outcome <- attr(result, "outcome")
  given <- c(result$data, outcome["parameters"])
  # If each value has a distribution of its own, the values of those are uniform.
  if (!is.null(outcome$uniform)) given <- list(x = outcome$uniform, y = stats::punif, parameters = list())
  step <- outcome$step
  if (method != "ks") outcome <- c(equal_levels_outcome(given$x, given$y, given$parameters, side, step), step = step)
  null <- null_of(given$y, given$parameters, given$x)
  read <- as_read(sort(as.double(given$x)), null, outcome, method != "ks")
  n <- length(read$x)
  limits <- if (method == "ks" && (!read$curve$has_steps || outcome$correction != 0)) {
    one_width(n, quantile_of(side == 0L, alpha, n, FALSE, FALSE) - outcome$correction, outcome, alpha, side)
  } else {
    banded <- banded_null(read, null, step)
    null_limits(n, banded[[1L]], banded[[2L]], alpha, method, side)
  }
  c(read, list(limits = limits, outcome = outcome, like = given$x, labels = c(result$data.name, "Null distribution")))
}

of_two_samples <- function(result, side, alpha, method) {
  if (method != "ks") fail("only method = \"ks\" has a band for two samples")
  pair <- on_one_scale(result$data$x, result$data$y)
  pooled <- .Call(c_without_noise, unlist(pair))
  x <- sort(pooled[seq_along(pair[[1L]])])
  y <- sort(pooled[-seq_along(x)])
  outcome <- attr(result, "outcome")
  limits <- one_width(length(x), .Call(c_two_sample_critical_value, x, y, alpha, side), outcome, alpha, side)
  labels <- if (is.null(result$groups)) strsplit(result$data.name, " and ", fixed = TRUE)[[1L]] else result$groups
  # Durations are pooled in the unit that c() chooses.
  like <- if (inherits(result$data$x, measured_classes)) c(result$data$x[1L], result$data$y[1L]) else result$data$x
  list(
    x = x, curve = step_curve(y, seq_along(y) / length(y)), limits = limits, outcome = outcome, like = like,
    labels = if (length(labels) == 2L) labels else c("x", "y"), is_of_two_samples = TRUE
  )
}

fitted_critical_value <- function(fit, n, alpha) {
  if (!is.null(fit$draws)) return(stats::quantile(fit$draws, 1 - alpha, names = FALSE, type = 1L))
  excess <- function(d) max(.Call(c_fitted_p_value, n, d, fit$distribution)$log_p_value, -1e3) - log(alpha)
  # A fit only lowers the critical value.
  greatest <- qkstwo(alpha, n, lower.tail = FALSE)
  stats::uniroot(excess, c(0, greatest), extendInt = "downX", tol = 1e-4 * greatest)$root - fit$correction
}

of_fit <- function(result, alpha, method) {
  if (method != "ks") fail("only method = \"ks\" has a band that allows for a fit")
  fit <- attr(result, "outcome")
  bound <- function(kind) function(x) family_function(result$family, kind)(x, fit$at)
  support <- if (isTRUE(families[[result$family]]$is_discrete)) c(0, Inf)
  null <- native_null(bound("p"), quantile = bound("q"), support = support)
  read <- as_read(sort(as.double(result$data$x)), null, fit, is_fitted = TRUE)
  limits <- one_width(length(read$x), fitted_critical_value(fit, length(read$x), alpha), fit, alpha, 0L)
  labels <- c(result$data.name, paste("Fitted", result$family))
  c(read, list(limits = limits, outcome = fit, like = result$data$x, labels = labels))
}
