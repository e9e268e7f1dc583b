# The families that ks_fit knows, and a model of one: its functions, with the free parameters as coordinates.

# The variance of Gumbel's distribution is (pi * scale)^2 / 6, and its mean lies Euler's constant above its location.
gumbel_start <- function(m, s) c(m + digamma(1) * s * sqrt(6) / pi, s * sqrt(6) / pi)

# Each family has:
# - `links`, with the kind of each parameter, under R's name for it;
# - `start`, which gives the parameters with a mean of m and a standard deviation of s, of the logarithms if `of_logs`;
# - `support`, with its two ends;
# - `code`, if the library fits it, with its code in smirnov.h;
# - `other_name`, if a parameter can also be given in another form; and `whole`, for one that must be given.
families <- list(
  norm = list(links = c(mean = "location", sd = "spread"), start = c, support = c(-Inf, Inf), code = 0L),
  lnorm = list(
    links = c(meanlog = "location", sdlog = "spread"), start = c, of_logs = TRUE, support = c(0, Inf), code = 1L
  ),
  exp = list(links = c(rate = "size"), start = function(m, s) 1 / m, support = c(0, Inf), code = 2L),
  gumbel = list(
    links = c(location = "location", scale = "spread"), start = gumbel_start, support = c(-Inf, Inf), code = 3L
  ),
  weibull = list(
    links = c(shape = "spread", scale = "size"), of_logs = TRUE, support = c(0, Inf), code = 4L,
    start = function(m, s) c(1 / gumbel_start(-m, s)[2L], exp(-gumbel_start(-m, s)[1L]))
  ),
  logis = list(
    links = c(location = "location", scale = "spread"), support = c(-Inf, Inf), code = 5L,
    start = function(m, s) c(m, s * sqrt(3) / pi)
  ),
  gamma = list(
    links = c(shape = "size", rate = "size"), start = function(m, s) c(m, 1) * m / s^2, support = c(0, Inf),
    other_name = c(scale = "rate")
  ),
  beta = list(
    links = c(shape1 = "size", shape2 = "size"), support = c(0, 1),
    start = function(m, s) c(m, 1 - m) * max(m * (1 - m) / s^2 - 1, 0.1)
  ),
  pois = list(links = c(lambda = "size"), start = function(m, s) m, support = c(0, Inf), is_discrete = TRUE),
  geom = list(links = c(prob = "odds"), start = function(m, s) 1 / (1 + m), support = c(0, Inf), is_discrete = TRUE),
  binom = list(
    links = c(prob = "odds"), start = function(m, s, size) m / size, support = c(0, Inf), is_discrete = TRUE,
    whole = "size"
  ),
  nbinom = list(
    links = c(size = "dispersion", mu = "size"), start = function(m, s) c(m^2 / max(s^2 - m, 0), m),
    support = c(0, Inf), is_discrete = TRUE, other_name = c(prob = "mu")
  )
)
# The size of a negative binomial is at most this multiple of its mean. Its variance is then Poisson's to 8 digits.
most_size_per_mean <- 1e8

# R has no functions for Gumbel's distribution, which is that of minus the logarithm of a Weibull variate.
gumbel_functions <- list(
  d = function(x, location, scale, log) (location - x) / scale - exp((location - x) / scale) - log(scale),
  p = function(q, location, scale, lower.tail = TRUE) stats::pexp(exp((location - q) / scale), 1, !lower.tail),
  q = function(p, location, scale, lower.tail = TRUE) location - scale * log(stats::qexp(p, 1, !lower.tail))
)

# The names in `links` that some parameters stand for.
own_names <- function(family, given) {
  is_other <- given %in% names(family$other_name)
  replace(given, is_other, family$other_name[given[is_other]])
}

# One of a family's functions, by its first letter, for a list of parameters. The density is always its logarithm.
family_function <- function(name, kind) {
  own <- if (name == "gumbel") gumbel_functions[[kind]] else stats_namespace[[paste0(kind, name)]]
  function(x, at, ...) suppressWarnings(do.call(own, c(list(x, ...), at, if (kind == "d") list(log = TRUE))))
}

# A coordinate from a parameter, and back. A step of 1 in it moves the distribution by about its own spread.
link_of <- function(kind, start, m, s) {
  unit <- if (kind == "size" || kind == "odds") min(s / abs(m), 1) else 1
  switch(kind,
    location = list(to = function(v) (v - start[1L]) / start[2L], from = function(t) start[1L] + start[2L] * t),
    odds = list(to = function(v) stats::qlogis(v) / unit, from = function(t) stats::plogis(t * unit)),
    # This is the logarithm of the variance over the mean, in which the Poisson limit is an ordinary point.
    dispersion = list(to = function(v) log1p(m / v), from = function(t) m / pmax(expm1(t), 1 / most_size_per_mean)),
    list(to = function(v) log(v) / unit, from = function(t) exp(t * unit))
  )
}

checked_known <- function(name, known) {
  family <- families[[name]]
  allowed <- c(family$whole, names(family$links), names(family$other_name))
  if (length(known) > 0L && (is.null(names(known)) || !all(names(known) %in% allowed))) {
    fail("the known parameters of ", name, " must be named, and among ", toString(allowed))
  }
  if (!all(vapply(known, function(each) is.numeric(each) && length(each) == 1L && is.finite(each), TRUE))) {
    fail("each known parameter must be one finite number")
  }
  if (!all(family$whole %in% names(known))) fail("the size of binom cannot be fitted: give it, as in size = 10")
  if (all(names(family$links) %in% own_names(family, names(known)))) fail("nothing is left to fit: use ks_test")
  lapply(known, as.double)
}

# `at(points)` gives the parameters for each row of a matrix of coordinates, and `point(at)` is its inverse.
model_of <- function(name, known, x) {
  family <- families[[name]]
  y <- if (isTRUE(family$of_logs)) log(pmax(x, min(x[x > 0]) / 2)) else x
  moments <- list(mean(y), sqrt(mean((y - mean(y))^2)))
  start <- `names<-`(do.call(family$start, c(moments, known[family$whole])), names(family$links))
  free <- setdiff(names(start), own_names(family, names(known)))
  links <- lapply(family$links[free], link_of, unname(start), mean(x), stats::sd(x))
  list(
    name = name, free = free, is_discrete = isTRUE(family$is_discrete), start = as.list(start),
    support = if (name == "binom") c(0, known$size) else family$support,
    log_density = family_function(name, "d"), cdf = family_function(name, "p"), quantile = family_function(name, "q"),
    at = function(points) c(Map(function(link, k) link$from(points[, k]), links, seq_along(free)), known),
    point = function(at) do.call(cbind, Map(function(link, value) link$to(value), links, at[free]))
  )
}
