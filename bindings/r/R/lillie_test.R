# The test against one of the six families that the library fits, under their long names.

lillie_test <- function(x, ...) UseMethod("lillie_test")

lillie_test.default <- function(x, family = c("normal", "lognormal", "exponential", "gumbel", "weibull", "logistic"),
                                resolution = "auto", ...) {
  if (...length() > 0L) fail("lillie_test fits every parameter, and takes no others: see ks_fit")
  family <- long_names[[match.arg(family)]]
  values <- as_numbers(present_values(x, "x"))
  as_fit(built_in_fit(values, family, checked_resolution(resolution)), values, family, label_of(substitute(x)))
}

lillie_test.data.frame <- function(x, ...) {
  call <- formula_first(match.call(), x, ...)
  if (is.null(call)) NextMethod() else eval(`[[<-`(call, 1L, lillie_test), parent.frame())
}

lillie_test.formula <- function(formula, data, subset, na.action, ...) {
  frame <- frame_of(match.call(expand.dots = FALSE), data, parent.frame())
  test <- function(values, name) replace(lillie_test.default(values, ...), "data.name", name)
  if (ncol(frame) == 1L) return(test(frame[[1L]], names(frame)))
  groups <- split(frame[[1L]], frame[[2L]], drop = TRUE)
  Map(test, groups, paste(names(frame)[1L], "where", names(frame)[2L], "is", names(groups)))
}
