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

# A null as src/smirnov.c reads it: its functions, with the ends of its support if it is discrete; or else a list.
native_null <- function(cdf = NULL, sf = NULL, pmf = NULL, support = NULL, values = NULL, probabilities = NULL) {
  list(cdf, sf, pmf, support, values, probabilities)
}

# The family whose distribution function this is, by the end of that function's name, or NULL.
family_among <- function(families, cdf) {
  for (family in families) if (identical(cdf, asNamespace("stats")[[paste0("p", family)]])) return(family)
  NULL
}

# The places of a distribution function's parameters in a list of them, under the names that R matches them to.
parameter_places <- function(cdf, parameters) {
  places <- `names<-`(as.list(seq_along(parameters)), names(parameters))
  places <- unlist(as.list(match.call(cdf, as.call(c(quote(cdf), q = 0, places))))[-(1:2)])
  places[!names(places) %in% c("lower.tail", "log.p")]
}

named_parameters <- function(cdf, parameters) {
  places <- parameter_places(cdf, parameters)
  `names<-`(parameters[places], names(places))
}

# `x` has the values that are present, and `given` is the sample as the caller passed it.
test_one_sample <- function(x, cdf, parameters, side, step, effort, given) {
  is_known <- is_from_stats(cdf)
  family <- if (is_known) discrete_family_of(cdf)
  if (inherits(cdf, "stepfun") || !is.null(family)) {
    return(test_discrete(as.double(x), cdf, family, parameters, side, step, effort))
  }
  if (!is_known) {
    # A function of unknown origin gets the sample sorted, as it does from ks.test.
    return(test_continuous(sort(x), cdf, parameters, side, step, effort))
  }
  refuse_other_tail(cdf, parameters)
  if (any(lengths(parameters) != 1L)) return(test_own_parameters(given, cdf, parameters, side, step))
  with_underflow(test_continuous(x, cdf, parameters, side, step, effort), x, cdf, parameters)
}

test_discrete <- function(x, cdf, family, parameters, side, step, effort) {
  if (step > 0) fail("'resolution' is for a continuous distribution, and 'y' is discrete: leave it out")
  if (is.null(family)) {
    if (length(parameters) > 0L) fail("a step function takes no parameters")
    return(test_step_function(x, cdf, side, effort))
  }
  if (any(lengths(parameters) != 1L)) {
    fail("a discrete null must be one distribution, so each parameter must be one number")
  }
  refuse_other_tail(cdf, parameters)
  test_discrete_family(x, family, parameters, side, effort)
}

test_continuous <- function(x, cdf, parameters, side, step, effort) {
  bound <- with_parameters(cdf, parameters)
  sf <- if ("lower.tail" %in% names(formals(cdf))) tail_of(function(q) bound(q, lower.tail = FALSE), x)
  .Call(c_one_sample, as.double(x), native_null(tail_of(bound, x), sf), side, step, effort)
}

# A p-value of 0 has underflowed if the logarithms of both tails are finite at some value.
with_underflow <- function(outcome, x, cdf, parameters) {
  if (outcome$log_p_value > -Inf) return(outcome)
  logs <- function(...) do.call(cdf, c(list(as.double(x), log.p = TRUE, ...), named_parameters(cdf, parameters)))
  outcome$exact <- outcome$exact && !any(is.finite(logs() + logs(lower.tail = FALSE)))
  outcome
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

# A function that the library calls back, with NULL for the sample itself. Other points are edges of cells, which may
# lie outside the support, where the library ignores a NaN.
tail_of <- function(tail, x) {
  function(points) {
    if (is.null(points)) return(refuse_missing(checked_numbers(tail(x), length(x))))
    suppressWarnings(checked_numbers(tail(in_class_of(x, points)), length(points)))
  }
}

# Each observation has parameters of its own, which stay with it. F(x) is then uniform, as for one distribution.
test_own_parameters <- function(x, cdf, parameters, side, step) {
  if (step > 0) fail("with 'resolution', each parameter must be one number")
  if (!all(lengths(parameters) %in% c(1L, length(x)))) {
    fail("each parameter must be one number, or have one for each value of 'x'")
  }
  is_present <- !is.na(x)
  paired <- lapply(parameters, function(each) if (length(each) == 1L) each else each[is_present])
  bound <- with_parameters(cdf, paired)
  tails <- lapply(c(TRUE, FALSE), function(is_lower) tail_of(function(q) bound(q, is_lower), x[is_present]))
  .Call(c_one_sample, tails[[1L]](NULL), native_null(tails[[1L]], tails[[2L]]), side, 0, 1)
}
