# The test of one sample: which kind of distribution the null is, and the test against a continuous one.

# The classes whose distribution functions need their points in that class too.
measured_classes <- c("Date", "POSIXct", "difftime", "units")

# Whether a function is one of R's own distribution functions, whose arguments and behaviour are known.
is_from_stats <- function(cdf) {
  if (!identical(environment(cdf), asNamespace("stats"))) return(FALSE)
  arguments <- names(formals(cdf))
  if (identical(arguments[1L], "q") && "lower.tail" %in% arguments) return(TRUE)
  if (any(c("log", "lower.tail") %in% arguments)) {
    fail("'y' is a density or a quantile function: pass the distribution function, such as pnorm")
  }
  FALSE
}

# `x` has the values that are present, and `given` is the sample as the caller passed it.
test_one_sample <- function(x, cdf, parameters, side, step, effort, given) {
  is_known <- is_from_stats(cdf)
  is_discrete <- inherits(cdf, "stepfun") || (is_known && is_discrete_family(cdf))
  if (is_discrete && step > 0) fail("'resolution' is for a continuous distribution, and 'y' is discrete: leave it out")
  if (inherits(cdf, "stepfun")) {
    if (length(parameters) > 0L) fail("a step function takes no parameters")
    return(test_step_function(as.double(x), cdf, side, effort))
  }
  if (is_known) refuse_other_tail(cdf, parameters)
  has_vectors <- is_known && any(lengths(parameters) != 1L)
  if (is_discrete) {
    if (has_vectors) fail("a discrete null must be one distribution, so each parameter must be one number")
    return(test_discrete_family(as.double(x), with_parameters(cdf, parameters), side, effort))
  }
  if (has_vectors) {
    if (step > 0) fail("with 'resolution', each parameter must be one number")
    return(test_own_parameters(given, cdf, parameters, side))
  }
  # A function of unknown origin gets the sample sorted, as it does from ks.test.
  if (!is_known) x <- sort(x)
  tails <- tails_of(with_parameters(cdf, parameters), x)
  .Call(c_one_sample, as.double(x), tails, "lower.tail" %in% names(formals(cdf)), side, step, effort)
}

# `lower.tail` and `log.p` may also come by position, or by a part of their names, so their effect is checked.
refuse_other_tail <- function(cdf, parameters) {
  if (length(parameters) > 0L && isTRUE(any(do.call(cdf, c(-Inf, parameters)) != 0))) {
    fail("leave out 'lower.tail' and 'log.p': the test needs the distribution function itself")
  }
}

with_parameters <- function(cdf, parameters) {
  if (length(parameters) == 0L) return(cdf)
  bind <- function(...) {
    function(q, lower.tail = TRUE) if (lower.tail) cdf(q, ...) else cdf(q, ..., lower.tail = FALSE)
  }
  do.call(bind, parameters, quote = TRUE)
}

checked_numbers <- function(u, n) {
  u <- unclass(u)
  if (!is.numeric(u) || length(u) != n) fail("'y' must return one number for each value: see Vectorize()")
  as.double(u)
}

refuse_missing <- function(u) if (anyNA(u)) fail("'y' returned NA or NaN: check its parameters") else u

# Points on the scale of a sample, in its class. A category stands for the points from its own code up to the next.
in_class_of <- function(x, points) {
  if (is.factor(x)) return(factor(floor(points), seq_along(levels(x)), levels(x), ordered = TRUE))
  if (inherits(x, measured_classes)) mostattributes(points) <- attributes(unname(x[1L]))
  points
}

# The function that the library calls back, with NULL for the sample itself. Other points are edges of cells, which may
# lie outside the support, where the library ignores a NaN.
tails_of <- function(cdf, x) {
  function(points, is_lower) {
    at <- function(q) checked_numbers(if (is_lower) cdf(q) else cdf(q, lower.tail = FALSE), length(q))
    if (is.null(points)) refuse_missing(at(x)) else suppressWarnings(at(in_class_of(x, points)))
  }
}

# Each observation has parameters of its own, which stay with it. F(x) is then uniform, as for one distribution.
test_own_parameters <- function(x, cdf, parameters, side) {
  if (!all(lengths(parameters) %in% c(1L, length(x)))) {
    fail("each parameter must be one number, or have one for each value of 'x'")
  }
  is_present <- !is.na(x)
  paired <- lapply(parameters, function(each) if (length(each) == 1L) each else each[is_present])
  tails <- tails_of(with_parameters(cdf, paired), x[is_present])
  .Call(c_one_sample, tails(NULL, TRUE), tails, TRUE, side, 0, 1)
}
