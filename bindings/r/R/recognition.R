# Recognises a null whose parameters came from the sample that is tested against it.
#
# The call may say so itself, as in ks_test(x, "pnorm", mean(x), sd(x)). Otherwise the sample solves an estimating
# equation far better than chance allows:
# - Its mean and standard deviation are the null's, as after scale().
# - Its mean is the null's, and a parameter or the values have more digits than anyone types.
# - An end of a uniform distribution is its extreme.
# - The scores of the parameters with such long digits add up to almost 0, as at any maximum of the likelihood.

# A parameter with more significant digits than this was computed, and not typed.
typed_digits <- 6L
# The mean of typed values may be short. It still tells if it equals a parameter with more digits than this.
round_digits <- 2L
# Two statistics are equal to within this many standard deviations.
equal_within <- 1e-9
# Two standard scores have a sum of squares under this with a probability of 1e-5. That allows for z-scores that were
# stored with a few decimals.
moment_scores <- 2e-5
# A standard deviation may have been computed with up to so many degrees of freedom removed, as in a regression.
most_removed <- 20
# k standard scores have a sum of squares under the k-th of these with a probability of 1e-3. Only long parameters are
# tried, and the optimisers that R's fits use leave them no nearer.
likelihood_scores <- stats::qchisq(1e-3, 1:3)
# A derivative is a difference over this fraction of a parameter, or of the sample's spread.
derivative_step <- 1e-6

# R's families by the ends of their functions' names. Each gives its mean and variance, and has R's own defaults.
moments_of <- list(
  norm = function(mean = 0, sd = 1) c(mean, sd^2),
  exp = function(rate = 1) c(1 / rate, 1 / rate^2),
  unif = function(min = 0, max = 1) c((min + max) / 2, (max - min)^2 / 12),
  lnorm = function(meanlog = 0, sdlog = 1) exp(meanlog + sdlog^2 / 2)^(1:2) * c(1, expm1(sdlog^2)),
  gamma = function(shape, rate = 1, scale = 1 / rate) shape * scale^(1:2),
  weibull = function(shape, scale = 1) scale^(1:2) * (gamma(1 + 1:2 / shape) - c(0, gamma(1 + 1 / shape)^2)),
  logis = function(location = 0, scale = 1) c(location, (pi * scale)^2 / 3),
  beta = function(shape1, shape2) shape1 / (shape1 + shape2) * c(1, shape2 / (shape1 + shape2) / (shape1 + shape2 + 1)),
  chisq = function(df) c(df, 2 * df),
  t = function(df) c(0, if (df > 2) df / (df - 2) else NA),
  cauchy = function(location = 0, scale = 1) c(NA, NA),
  f = function(df1, df2) c(NA, NA),
  pois = function(lambda) c(lambda, lambda),
  binom = function(size, prob) size * prob * c(1, 1 - prob),
  geom = function(prob) (1 - prob) / prob^(1:2),
  nbinom = function(size, prob, mu = size * (1 - prob) / prob) c(mu, mu + mu^2 / size)
)

family_of <- function(cdf) family_among(names(moments_of), cdf)

# A whole number never has, since it may be a size or a count of any length.
has_more_digits <- function(value, digits) abs(signif(value, digits) - value) > 1e-12 * abs(value) & value %% 1 != 0

# Whether an expression computes something from the sample, other than its length.
mentions <- function(expression, sample) {
  if (identical(expression, sample)) return(is.language(sample))
  if (!is.call(expression) || label_of(expression[[1L]]) %in% c("length", "NROW", "$")) return(FALSE)
  any(vapply(as.list(expression)[-1L], mentions, TRUE, sample))
}

# The one call that is a function's body, if the function has one argument and passes it first. Otherwise NULL.
only_call_in <- function(wrapper) {
  call <- body(wrapper)
  if (is.call(call) && identical(call[[1L]], quote(`{`)) && length(call) == 2L) call <- call[[2L]]
  if (is.call(call) && identical(unname(as.list(call)[2L]), lapply(names(formals(wrapper)), as.symbol))) call
}

# For a function such as function(q) pgamma(q, a, b): the one that it calls, and the values and texts of the parameters.
unwrapped <- function(wrapper) {
  call <- only_call_in(wrapper)
  if (is.null(call) || names(formals(wrapper)) %in% all.vars(call[-2L])) return(NULL)
  cdf <- get0(sub("stats::", "", label_of(call[[1L]]), fixed = TRUE), environment(wrapper), mode = "function")
  texts <- call[-2L]
  texts[[1L]] <- quote(base::list)
  if (!is.null(family_of(cdf))) list(cdf = cdf, parameters = eval(texts, environment(wrapper)), texts = texts)
}

# NULL, or the family and the names of the parameters that came from the sample x. `sample` is the caller's expression
# for x, and `texts` is a call that has those for the parameters.
estimate_in <- function(x, cdf, parameters, sample, texts, family = family_of(cdf)) {
  if (is.null(family)) {
    inner <- if (length(parameters) == 0L) unwrapped(cdf)
    return(if (!is.null(inner)) estimate_in(x, inner$cdf, inner$parameters, sample, inner$texts))
  }
  if (length(x) < 3L || !all(lengths(parameters) == 1L)) return(NULL)
  at <- numeric()
  free <- NULL
  if (length(parameters) > 0L) {
    places <- parameter_places(cdf, parameters)
    at <- `names<-`(as.double(parameters[places]), names(places))
    free <- names(places)[vapply(as.vector(texts, "list")[places + 1L], mentions, TRUE, sample)]
  }
  if (!any(names(at) == "ncp")) free <- c(free, solved_parameters(as.double(x), family, at))
  if (length(free) > 0L) list(family = family, free = unique(free), parameters = as.list(at))
}

# A sample that is its own mirror image, as from ppoints(), was constructed, and is no evidence.
is_mirrored <- function(x) {
  ordered <- sort(x)
  diff(range(ordered + rev(ordered))) <= equal_within * stats::sd(x)
}

has_long_values <- function(x) any(has_more_digits(x[seq_len(min(8L, length(x)))], typed_digits - 1L))

# `error` is the standard score of the sample's mean.
has_both_moments <- function(x, error, variance, long) {
  n <- length(x)
  removed <- n - sum((x - mean(x))^2) / variance
  if (!isTRUE(removed > -1 && removed < min(most_removed, n - 1))) return(FALSE)
  is_exact <- abs(error) < equal_within * sqrt(n) && abs(removed - round(removed)) < 2 * equal_within * n
  # The squares of whole numbers often add up to a whole number by chance.
  if (is_exact && (length(long) > 0L || has_long_values(x))) return(TRUE)
  error^2 + min(removed^2, (removed - 1)^2) / (2 * n) < moment_scores && !is_mirrored(x)
}

by_moments <- function(x, family, at, long) {
  moments <- if (length(at) == 0L) moments_of[[family]]() else do.call(moments_of[[family]], as.vector(at, "list"))
  error <- (sum(x) / length(x) - moments[1L]) * sqrt(length(x) / moments[2L])
  if (is.na(error) || error^2 >= moment_scores) return(NULL)
  own <- names(formals(moments_of[[family]]))
  if (length(own) > 1L && has_both_moments(x, error, moments[2L], long)) {
    return(if (length(at) > 1L) names(at) else own[1:2])
  }
  if (abs(error) > equal_within * sqrt(length(x))) character() else by_equal_mean(x, own[1L], at, long)
}

by_equal_mean <- function(x, first, at, long) {
  if (length(long) > 0L) return(long)
  if (is_mirrored(x)) return(character())
  if (has_long_values(x)) first else names(at)[has_more_digits(at, round_digits)]
}

by_ends <- function(x, at, long) {
  ends <- replace(c(min = 0, max = 1), names(at), at)
  met <- names(ends)[range(x) == ends]
  if (any(met %in% long) || (length(met) == 2L && has_long_values(x) && !is_mirrored(x))) met
}

# The usual fit of a lognormal distribution is that of a normal one to the logarithms.
by_logarithms <- function(x, at) {
  normal <- `names<-`(at, sub("log", "", names(at), fixed = TRUE))
  if (all(x > 0)) sprintf("%slog", solved_parameters(log(x), "norm", normal))
}

# For each parameter this is (sum of s)^2 / sum of s^2, where s is the derivative of a value's log density.
by_scores <- function(x, family, at, long) {
  density <- stats_namespace[[paste0("d", family)]]
  squared_score <- function(name) {
    step <- derivative_step * if (name %in% c("mean", "location")) stats::sd(x) else at[[name]]
    logs <- function(by) do.call(density, c(list(x, log = TRUE), replace(at, name, at[[name]] + by)))
    scores <- suppressWarnings(logs(step) - logs(-step))
    sum(scores)^2 / sum(scores^2)
  }
  if (isTRUE(sum(vapply(long, squared_score, 0)) < likelihood_scores[length(long)])) long else character()
}

solved_parameters <- function(x, family, at) {
  long <- if (length(at) > 0L) names(at)[which(has_more_digits(at, typed_digits))]
  free <- switch(family, unif = by_ends(x, at, long), lnorm = by_logarithms(x, at))
  if (length(free) == 0L) free <- by_moments(x, family, at, long)
  if (length(free) == 0L && length(long) > 0L) by_scores(x, family, at, long) else free
}

# Refuses parameters that came from the sample. `cause` says why the test cannot allow for them.
refuse_estimate <- function(estimate, cause) {
  fail(
    paste(estimate$free, collapse = " and "), " of p", estimate$family, " came from this sample, it seems, so the ",
    "p-value would be far too large. ", cause, ". If the parameters were known beforehand, pass fitted = FALSE"
  )
}

# The test that allows for the fit. Any other parameters are held, at R's defaults if need be.
refitted <- function(x, estimate, side, step, name) {
  family <- families[[estimate$family]]
  if (is.null(family) || any(estimate$free %in% family$whole)) refuse_estimate(estimate, "ks_fit cannot fit that")
  if (side != 0L) refuse_estimate(estimate, "Only the two-sided test can allow for that")
  known <- estimate$parameters[setdiff(names(estimate$parameters), estimate$free)]
  unnamed <- setdiff(names(family$links), own_names(family, c(names(known), estimate$free)))
  known[unnamed] <- formals(moments_of[[estimate$family]])[unnamed]
  tryCatch(test_fit(x, estimate$family, known, step, name), error = function(error) {
    refuse_estimate(estimate, paste("The test cannot allow for that:", conditionMessage(error)))
  })
}
