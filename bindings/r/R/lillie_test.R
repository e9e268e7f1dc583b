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

lillie_test <- function(x, family = c("normal", "lognormal", "exponential", "gumbel", "weibull", "logistic"),
                        resolution = "auto") {
  family <- match.arg(family)
  if (is.factor(x)) fail("'x' must be numbers, since categories cannot follow a continuous distribution")
  test_fitted(present_values(x, "x"), family, checked_resolution(resolution), label_of(substitute(x)))
}

test_fitted <- function(x, family, step, name) {
  outcome <- .Call(c_fitted, as.double(x), match(family, names(parameter_names)) - 1L, step)
  for (sentence in outcome$warnings) caution(sentence)
  # For the exponential family the library gives 0 and the mean.
  estimate <- if (family == "exponential") 1 / outcome$parameters[2L] else outcome$parameters
  result <- list(
    statistic = c(D = outcome$statistic),
    p.value = outcome$p_value,
    estimate = `names<-`(estimate, parameter_names[[family]]),
    alternative = "two-sided",
    method = paste0(
      "Approximate Lilliefors (Kolmogorov-Smirnov) test of a fitted ", family, " distribution",
      reading_phrases[outcome$reading + 1L]
    ),
    data.name = name,
    exact = FALSE,
    log.p.value = outcome$log_p_value
  )
  class(result) <- "htest"
  result
}
