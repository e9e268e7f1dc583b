# The test against a family whose parameters are fitted to the same sample, and the methods of its result.
#
# The library fits six families itself. The others are fitted by optim. The p-value of unrounded values or of inferred
# cells then comes from the library's distribution of D given the scores, and that of counts or of a stated resolution
# from a bootstrap.

# With fewer cells than this beyond the number of fitted parameters, almost any distribution fits, as smirnov.h says.
spare_cells <- 3L
# A value may miss the grid of a stated resolution by this fraction of a step.
most_miss <- 1e-3
# A derivative in a model's coordinates is a difference over this step, which leaves about six digits.
coordinate_step <- 1e-5
# A quantile this near to an end of the support has lost the digits of its distance from it.
least_distance <- c(1e-290, 1e-11)
# lillie_test's names for the families that the library fits.
long_names <- c(
  normal = "norm", lognormal = "lnorm", exponential = "exp", gumbel = "gumbel", weibull = "weibull", logistic = "logis"
)

ks_fit <- function(x, family, ..., resolution = NULL) {
  if (missing(family) || !is.character(family) || length(family) != 1L || !family %in% names(families)) {
    fail("'family' must be one of ", toString(dQuote(names(families), FALSE)))
  }
  name <- label_of(substitute(x))
  test_fit(as_numbers(present_values(x, "x")), family, list(...), checked_resolution(resolution), name)
}

test_fit <- function(x, family, known, step, name) {
  known <- checked_known(family, known)
  is_built_in <- !is.null(families[[family]]$code) && length(known) == 0L && step <= 0
  fit <- if (is_built_in) built_in_fit(x, family, step) else general_fit(as.double(x), family, known, step)
  as_fit(fit, x, family, name)
}

built_in_fit <- function(x, family, step) {
  outcome <- .Call(c_fitted, as.double(x), families[[family]]$code, step)
  # For the exponential family the library gives 0 and the mean.
  estimate <- if (family == "exp") 1 / outcome$parameters[2L] else outcome$parameters
  at <- as.list(`names<-`(estimate, names(families[[family]]$links)))
  c(outcome, list(at = at, free = names(at), step = step, distribution = families[[family]]$code))
}

refuse_unfit <- function(x, name, known) {
  least <- length(families[[name]]$links) - length(setdiff(names(known), families[[name]]$whole)) + 2L
  if (length(x) < least) fail("there are too few values: this fit needs ", least)
  if (!all(is.finite(x))) fail("'x' has an infinite value")
  if (min(x) == max(x)) fail("all the values are equal")
  ends <- if (name == "binom") c(0, known$size) else families[[name]]$support
  if (min(x) < ends[1L] || max(x) > ends[2L]) fail("'x' has a value outside the support of ", name)
}

# The values as the test reads them: each distinct one, its count, and the two edges of its cell if it has one.
recorded <- function(x, model, step) {
  if (model$is_discrete && step > 0) fail("'resolution' is for a continuous family: leave it out")
  if (model$is_discrete || step > 0) return(on_grid(x, model, step))
  cells <- if (step < 0) inferred_cells(x, is_fitted = TRUE)
  if (sum(cells$count > 0) >= length(model$free) + spare_cells) return(c(cells[cells$count > 0, ], list(all = cells)))
  if (any(x %in% model$support)) {
    fail("'x' has a value on an end of the support of ", model$name, ". Leave those out, or give the 'resolution'")
  }
  runs <- rle(sort(x))
  list(value = runs$values, count = runs$lengths, has_ties = !is.null(cells))
}

# A data frame of the cells that the library infers, or NULL if the ties do not matter.
inferred_cells <- function(x, is_fitted) {
  table <- .Call(c_cells, as.double(x), is_fitted)
  if (nrow(table) == 0L) return(NULL)
  data.frame(value = table[, 1L], start = c(-Inf, table[-nrow(table), 2L]), end = table[, 2L], count = table[, 3L])
}

on_grid <- function(x, model, step) {
  grid <- if (model$is_discrete) c(origin = 0, step = 1) else c(origin = x[[1L]], step = step)
  places <- (x - grid[["origin"]]) / grid[["step"]]
  if (any(abs(places - round(places)) > if (model$is_discrete) whole_tolerance else most_miss)) {
    if (model$is_discrete) fail("'x' must be whole numbers, since ", model$name, " is discrete")
    fail("the values do not lie on one grid of this resolution: leave the resolution out")
  }
  spanned <- 1 + if (model$is_discrete) diff(model$support) + 1 else diff(range(round(places)))
  if (spanned < length(model$free) + spare_cells) fail("there are too few cells to test a fit: any family fits so few")
  runs <- rle(sort(round(places)))
  value <- grid[["origin"]] + grid[["step"]] * runs$values
  half <- grid[["step"]] / 2
  list(value = value, count = runs$lengths, start = value - half, end = value + half, grid = grid)
}

log_likelihood <- function(model, sample, at) {
  if (is.null(sample$end) || model$is_discrete) return(sum(sample$count * model$log_density(sample$value, at)))
  below <- model$cdf(sample$start, at)
  # A cell in the upper half is a difference of upper tails, which keeps its digits.
  upper <- model$cdf(sample$start, at, lower.tail = FALSE) - model$cdf(sample$end, at, lower.tail = FALSE)
  sum(sample$count * log(pmax(ifelse(below < 0.5, model$cdf(sample$end, at) - below, upper), .Machine$double.xmin)))
}

# The coordinates of the greatest likelihood, as a matrix of one row.
maximum <- function(model, sample) {
  loss <- function(point) {
    found <- -log_likelihood(model, sample, model$at(rbind(point))) / sum(sample$count)
    # The optimiser needs finite values, and its logarithmic scale tames a start that is far off.
    if (is.finite(found)) asinh(found) else log(.Machine$double.xmax)
  }
  start <- model$point(model$start)[1L, ]
  control <- list(reltol = 1e-14, ndeps = rep(coordinate_step, length(start)), maxit = 1000L)
  found <- stats::optim(start, loss, method = "BFGS", control = control)
  point <- model$point(model$at(rbind(found$par)))
  if (found$convergence != 0L || !is.finite(log_likelihood(model, sample, model$at(point)))) {
    fail("the fit of ", model$name, " did not converge: check any known parameters")
  }
  point
}

# D at the edges of the cells, where it is reached, and its sign.
distance_of <- function(model, sample, at) {
  after <- cumsum(sample$count) / sum(sample$count)
  edges <- if (is.null(sample$end)) sample[c("value", "value")] else sample[c("start", "end")]
  gaps <- cbind(after - model$cdf(edges[[2L]], at), model$cdf(edges[[1L]], at) - c(0, after[-length(after)]))
  place <- arrayInd(which.max(gaps), dim(gaps))
  list(statistic = max(gaps), location = sample$value[place[1L]], sign = c(1, -1)[place[2L]])
}

# The derivatives of the log density in each coordinate, at the library's quantiles. Far out, where a quantile has lost
# its digits, they go on as lines in the log-odds.
scores_of <- function(model, point) {
  log_odds <- .Call(c_score_nodes)
  tails <- stats::plogis(-abs(log_odds))
  at <- model$at(point)
  y <- ifelse(log_odds <= 0, model$quantile(tails, at), model$quantile(tails, at, lower.tail = FALSE))
  is_inside <- y - model$support[1L] > least_distance[1L] & model$support[2L] - y > least_distance[2L]
  vapply(seq_along(point), function(k) {
    logs <- function(by) model$log_density(y, model$at(replace(point, k, point[k] + by)))
    score <- logs(coordinate_step) - logs(-coordinate_step)
    sound <- which(is_inside & is.finite(score))
    if (length(sound) < 2L) fail("the fitted ", model$name, " is too near to an end of its support to be tested")
    stats::splinefun(log_odds[sound], score[sound], method = "natural")(log_odds)
  }, log_odds)
}

general_fit <- function(x, name, known, step) {
  refuse_unfit(x, name, known)
  model <- model_of(name, known, x)
  sample <- recorded(x, model, step)
  point <- maximum(model, sample)
  at <- lapply(model$at(point), unname)
  fit <- c(distance_of(model, sample, at), list(
    at = at, free = model$free, step = step, log_likelihood = log_likelihood(model, sample, at),
    reading = as.integer(!is.null(sample$end) && !model$is_discrete), correction = 0
  ))
  if (!is.null(sample$grid)) return(c(fit, bootstrap(model, point, sample$grid, length(x), fit$statistic)))
  if (!is.null(sample$all)) {
    fit$correction <- .Call(c_correction, length(x), masses_between(model$cdf(sample$all$end, at)))
  }
  fit$distribution <- scores_of(model, point)
  if (isTRUE(sample$has_ties)) fit$warnings <- "the sample has ties, but too few distinct values to be read as rounded"
  tested <- .Call(c_fitted_p_value, length(x), min(fit$statistic + fit$correction, 1), fit$distribution)
  c(fit, tested[c("p_value", "log_p_value")])
}

# The probability of each cell, from the distribution function at their upper edges.
masses_between <- function(u) diff(c(0, cummax(pmin(pmax(u, 0), 1))))

as_fit <- function(fit, x, family, name) {
  for (sentence in fit$warnings) caution(sentence)
  is_simulated <- !is.null(fit$draws)
  result <- list(
    statistic = c(D = fit$statistic),
    p.value = fit$p_value,
    estimate = unlist(fit$at[fit$free]),
    alternative = "two-sided",
    method = paste0(
      if (is_simulated) "Bootstrap" else "Approximate", " Lilliefors (Kolmogorov-Smirnov) test of a fitted ",
      c(names(long_names)[long_names == family], family)[1L], " distribution", reading_phrases[fit$reading + 1L],
      if (isTRUE(fit$is_at_floor)) ". No draw reached D, so the p-value is an upper bound"
    ),
    data.name = name,
    exact = FALSE,
    log.p.value = fit$log_p_value,
    family = family,
    data = list(x = x)
  )
  structure(result, class = c("ks_fit", "htest"), outcome = fit)
}

coef.ks_fit <- function(object, ...) object$estimate

nobs.ks_fit <- function(object, ...) length(object$data$x)

logLik.ks_fit <- function(object, ...) {
  structure(attr(object, "outcome")$log_likelihood, df = length(object$estimate), nobs = nobs(object), class = "logLik")
}

# broom's own method numbers the estimates, which come first.
tidy_fit <- function(x, ...) {
  table <- NextMethod()
  names(table)[seq_along(x$estimate)] <- names(x$estimate)
  table
}
