# The test of one sample or two. Each kind of test gives an outcome, which is the list that src/tests.c makes.

# The names of the alternatives, in the order of their codes in smirnov.h, and R's names for their statistics.
alternatives <- c("two.sided", "greater", "less")
statistic_names <- c("D", "D^+", "D^-")
# What a test's method says of each way to read equal values, in the order of their codes there. Two samples are
# conditioned on their ties by ks.test too, so that keeps its name.
reading_phrases <- c("", ", with values read as rounded", ", with the CDF read as a step function", "")

ks_test <- function(x, ...) UseMethod("ks_test")

ks_test.default <- function(x, y, ..., alternative = c("two.sided", "less", "greater"), exact = NULL,
                            simulate.p.value = FALSE, B = 2000, resolution = "auto", fitted = "auto") {
  side <- if (missing(alternative)) 0L else side_of(alternative)
  if (missing(y)) fail("'y' must be a second sample, a distribution function or its name")
  name <- label_of(substitute(x))
  values <- present_values(x, "x")
  is_null <- is.function(y) || (is.character(y) && length(y) == 1L)
  effort <- effort_for(exact, check_flag(simulate.p.value, "simulate.p.value") && !is_null)
  step <- checked_resolution(resolution)
  if (!is_null) {
    name <- paste(name, "and", label_of(substitute(y)))
    return(test_two_samples(values, present_values(y, "y"), ...length(), side, step, effort, name))
  }
  y <- function_named(y, "y", parent.frame())
  if (is.object(values)) values <- values_for(values, y)
  family <- family_of(y)
  parameters <- plain_parameters(y, list(...), !is.null(family) || is_from_stats(y))
  # One who asks for the asymptotic formula wants nothing inferred.
  if (is.null(effort)) step <- max(step, 0)
  outcome <- test_one_sample(values, y, parameters, side, step, effort, x, family)
  if (asks_for_recognition(fitted, effort)) {
    estimate <- estimate_in(values, y, list(...), substitute(x), substitute(list(...)), family)
    if (!is.null(estimate)) return(refitted(values, estimate, side, step, name))
  }
  outcome[c("parameters", "step")] <- list(parameters, step)
  as_htest(outcome, side, if (is.null(effort)) length(values), name, list(x = values, y = y))
}

asks_for_recognition <- function(fitted, effort) {
  if (!identical(fitted, "auto") && !isFALSE(fitted)) fail("'fitted' must be \"auto\" or FALSE")
  !is.null(effort) && !isFALSE(fitted)
}

test_two_samples <- function(x, y, extra_arguments, side, step, effort, name) {
  if (extra_arguments > 0L) caution("a test of two samples takes no parameters, so the extra arguments were ignored")
  if (step > 0) fail("a test of two samples allows for rounding by their ties: leave out 'resolution'")
  pair <- on_one_scale(x, y)
  outcome <- .Call(c_two_samples, pair[[1L]], pair[[2L]], side, effort)
  as_htest(outcome, side, if (is.null(effort)) 1 / (1 / length(x) + 1 / length(y)), name, list(x = x, y = y))
}

# The limit on work, as a multiple of the default. NULL asks for the statistic alone. A simulation would estimate the
# exact p-value, so that is computed in its place.
effort_for <- function(exact, would_simulate) {
  if (is.null(exact)) return(1)
  if (check_flag(exact, "exact")) Inf else if (would_simulate) 1
}

# With an `asymptotic_size`, the p-value is the limit for that size.
as_htest <- function(outcome, side, asymptotic_size, name, data) {
  is_asymptotic <- !is.null(asymptotic_size)
  if (is_asymptotic) outcome <- with_asymptotic_p_value(outcome, asymptotic_size, side)
  for (sentence in outcome$warnings) caution(sentence)
  is_one_sample <- is.function(data$y)
  kind <- if (is_asymptotic) "Asymptotic" else if (outcome$exact) "Exact" else "Approximate"
  result <- list(
    statistic = `names<-`(outcome$statistic, statistic_names[side + 1L]),
    p.value = outcome$p_value,
    alternative = describe_alternative(side, "x", if (!is_one_sample) "y"),
    method = paste0(
      kind, if (is_one_sample) " one-sample" else " two-sample", " Kolmogorov-Smirnov test",
      reading_phrases[outcome$reading + 1L]
    ),
    data.name = name,
    data = data,
    exact = outcome$exact,
    log.p.value = outcome$log_p_value
  )
  class(result) <- c("ks_test", "ks.test", "htest")
  # What a plot needs.
  attr(result, "outcome") <- outcome
  result
}

ks_test.data.frame <- function(x, ...) {
  call <- formula_first(match.call(), x, ...)
  if (is.null(call)) NextMethod() else eval(`[[<-`(call, 1L, ks_test), parent.frame())
}

# For data |> test(formula): the same call with the formula first. It is NULL if there is no formula.
formula_first <- function(call, data, ...) {
  if (...length() == 0L || !inherits(..1, "formula")) return(NULL)
  as.call(c(call[[1L]], list(..1, data = data), as.list(call)[-(1:3)]))
}

# The response and any group of the call of a formula method.
frame_of <- function(call, data, scope) {
  call <- call[c(1L, match(c("formula", "data", "subset", "na.action"), names(call), 0L))]
  call[[1L]] <- quote(stats::model.frame)
  if (!missing(data)) call$data <- if (is.matrix(data)) as.data.frame(data) else data
  frame <- eval(call, scope)
  if (ncol(frame) > 2L || NCOL(frame[[1L]]) > 1L) fail("'formula' must have one response and at most one group")
  frame
}

ks_test.formula <- function(formula, data, subset, na.action, ...) {
  if (length(formula) != 3L) fail("'formula' must be value ~ group, or value ~ 1")
  frame <- frame_of(match.call(expand.dots = FALSE), data, parent.frame())
  if (ncol(frame) == 1L) {
    labels <- names(frame)
    # The name of a distribution function is looked up from the caller's frame.
    scope <- list2env(list(response = frame[[1L]]), parent = parent.frame())
    result <- do.call(ks_test.default, list(quote(response), ...), envir = scope)
  } else {
    groups <- split(frame[[1L]], frame[[2L]], drop = TRUE)
    if (length(groups) != 2L) fail("grouping factor must have exactly 2 levels")
    labels <- names(groups)
    result <- ks_test.default(groups[[1L]], groups[[2L]], ...)
    result[c("response", "groups")] <- list(names(frame)[1L], labels)
  }
  result$data.name <- paste(names(frame), collapse = " by ")
  side <- match(names(result$statistic), statistic_names) - 1L
  result$alternative <- describe_alternative(side, labels[1L], if (length(labels) == 2L) labels[2L])
  result
}

# In the words of ks.test, so that programs which read them keep working.
describe_alternative <- function(side, first, second) {
  if (side == 0L) return("two-sided")
  other <- if (is.null(second)) "the null hypothesis" else paste("that of", second)
  paste("the CDF of", first, "lies", c("above", "below")[side], other)
}

# The limit as the size grows, which ks.test gives with exact = FALSE. With t = D * sqrt(size), it is exp(-2 t^2) for
# one side, and Kolmogorov's distribution for both.
with_asymptotic_p_value <- function(outcome, size, side) {
  t <- outcome$statistic * sqrt(size)
  p <- if (side == 0L) .Call(c_limit, t) else exp(-2 * t^2)
  outcome$p_value <- p
  # Where the two-sided p-value has underflowed, it is twice the one-sided one to every digit.
  outcome$log_p_value <- if (p >= .Machine$double.xmin) log(p) else log(1 + (side == 0L)) - 2 * t^2
  outcome$exact <- FALSE
  outcome
}
