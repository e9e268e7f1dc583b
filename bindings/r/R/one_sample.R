# The test of one sample: which kind of distribution the null is, and the test against a continuous one.

# The classes whose distribution functions need their points in that class too.
measured_classes <- c("Date", "POSIXct", "difftime", "units")
stats_namespace <- asNamespace("stats")

# Whether a function is one of R's own distribution functions, whose arguments and behaviour are known.
is_from_stats <- function(cdf) {
  if (!identical(environment(cdf), stats_namespace)) return(FALSE)
  arguments <- names(formals(cdf))
  if (identical(arguments[1L], "q") && "lower.tail" %in% arguments) return(TRUE)
  if (any(c("log", "lower.tail") %in% arguments)) {
    fail("'y' is a density or a quantile function: pass the distribution function, such as pnorm")
  }
  FALSE
}

# A null as src/call.c reads it: its functions, with the ends of its support if it is discrete; or else a list.
native_null <- function(cdf = NULL, sf = NULL, pmf = NULL, quantile = NULL, support = NULL, values = NULL,
                        probabilities = NULL) {
  list(cdf = cdf, sf = sf, pmf = pmf, quantile = quantile, support = support, values = values, p = probabilities)
}

# The family whose distribution function this is, by the end of that function's name, or NULL.
family_among <- function(families, cdf) {
  for (family in families) if (identical(cdf, stats_namespace[[paste0("p", family)]])) return(family)
  NULL
}

# The places of a distribution function's parameters in a list of them, under the names that R matches them to.
parameter_places <- function(cdf, parameters) {
  call <- match.call(cdf, as.call(c(quote(cdf), q = 0, `names<-`(seq_along(parameters), names(parameters)))))
  places <- c(as.vector(call, "list")[-(1:2)], recursive = TRUE)
  places[names(places) != "lower.tail" & names(places) != "log.p"]
}

named_parameters <- function(cdf, parameters) {
  places <- parameter_places(cdf, parameters)
  `names<-`(parameters[places], names(places))
}

# `x` has the values that are present, and `given` is the sample as the caller passed it.
test_one_sample <- function(x, cdf, parameters, side, step, effort, given, family = family_of(cdf)) {
  null <- if (is.null(family) || !is.null(support_of[[family]])) discrete_null(cdf, parameters)
  if (!is.null(null)) return(.Call(c_one_sample, discrete_values(x, cdf, step), null, side, 0, effort))
  if (is.null(family) && !is_from_stats(cdf)) return(test_plain_function(x, cdf, parameters, side, step, effort))
  if (any(lengths(parameters) != 1L)) return(test_own_parameters(given, cdf, parameters, side, step))
  with_underflow(test_continuous(x, cdf, parameters, side, step, effort), x, cdf, parameters)
}

# A function that is not one of R's own, though it may only call one.
test_plain_function <- function(x, cdf, parameters, side, step, effort) {
  inner <- if (length(parameters) == 0L && step < 0) unwrapped(cdf)
  if (!is.null(inner) && !is.null(discrete_family_of(inner$cdf))) {
    return(test_one_sample(x, inner$cdf, plain_parameters(inner$cdf, inner$parameters), side, step, effort, x))
  }
  # A function of unknown origin gets the sample sorted, as it does from ks.test.
  test_continuous(sort(x), cdf, parameters, side, step, effort)
}

# A sample in the form that a distribution function takes. Only a function of the user's own can take categories.
values_for <- function(x, cdf) {
  is_own <- is.factor(x) && !is_from_stats(cdf) && !inherits(cdf, "stepfun") && is.null(unwrapped(cdf))
  if (is_own) x else as_numbers(x)
}

test_continuous <- function(x, cdf, parameters, side, step, effort) {
  bound <- with_parameters(cdf, parameters)
  sf <- if (any(names(formals(cdf)) == "lower.tail")) tail_of(function(q) bound(q, lower.tail = FALSE), x)
  .Call(c_one_sample, as.double(x), native_null(tail_of(bound, x), sf), side, step, effort)
}

# A p-value of 0 has underflowed if the logarithms of both tails are finite at some value.
with_underflow <- function(outcome, x, cdf, parameters) {
  if (outcome$log_p_value > -Inf) return(outcome)
  logs <- function(...) do.call(cdf, c(list(as.double(x), log.p = TRUE, ...), named_parameters(cdf, parameters)))
  outcome$exact <- outcome$exact && !any(is.finite(logs() + logs(lower.tail = FALSE)))
  outcome
}

# The parameters without `lower.tail` and `log.p`, which must ask for the distribution function itself. For R's own
# functions those may also come by position, or by a part of their names, so their effect is checked.
plain_parameters <- function(cdf, parameters, is_known = is_from_stats(cdf)) {
  if (length(parameters) == 0L) return(parameters)
  if (isFALSE(parameters[["lower.tail"]]) || (is_known && any(do.call(cdf, c(-Inf, parameters)) != 0, na.rm = TRUE))) {
    fail("leave out 'lower.tail' and 'log.p': the test needs the distribution function itself")
  }
  if (is_known) return(named_parameters(cdf, parameters))
  parameters[["lower.tail"]] <- NULL
  parameters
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
  x <- as_numbers(checked_object(x, "x"))
  is_present <- !is.na(x)
  paired <- lapply(parameters, function(each) if (length(each) == 1L) each else each[is_present])
  bound <- with_parameters(cdf, paired)
  tails <- lapply(c(TRUE, FALSE), function(is_lower) tail_of(function(q) bound(q, is_lower), x[is_present]))
  uniform <- tails[[1L]](NULL)
  c(.Call(c_one_sample, uniform, native_null(tails[[1L]], tails[[2L]]), side, 0, 1), list(uniform = uniform))
}
