# The test against a family whose parameters are fitted to the same sample.

# The families in the order of their codes in smirnov.h, each with R's names for its parameters.
parameter_names <- list(
  normal = c("mean", "sd"),
  lognormal = c("meanlog", "sdlog"),
  exponential = "rate",
  gumbel = c("location", "scale"),
  weibull = c("shape", "scale"),
  logistic = c("location", "scale")
)

lillie_test <- function(x, family = c("normal", "lognormal", "exponential", "gumbel", "weibull", "logistic")) {
  family <- match.arg(family)
  if (is.factor(x)) fail("'x' must be numbers, since categories cannot follow a continuous distribution")
  outcome <- .Call(c_fitted, as.double(present_values(x, "x")), match(family, names(parameter_names)) - 1L)
  for (sentence in outcome$warnings) caution(sentence)
  # For the exponential family the library gives 0 and the mean.
  estimate <- if (family == "exponential") 1 / outcome$parameters[2L] else outcome$parameters
  result <- list(
    statistic = c(D = outcome$statistic),
    p.value = outcome$p_value,
    estimate = `names<-`(estimate, parameter_names[[family]]),
    alternative = "two-sided",
    method = paste("Approximate Lilliefors (Kolmogorov-Smirnov) test of a fitted", family, "distribution"),
    data.name = label_of(substitute(x)),
    exact = FALSE,
    log.p.value = outcome$log_p_value
  )
  class(result) <- "htest"
  result
}
