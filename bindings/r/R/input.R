# How samples and options are read, and how the package reports what is wrong with them.

fail <- function(...) stop(..., call. = FALSE)

caution <- function(...) warning(warningCondition(paste0(...), class = "smirnov_warning"))

is_flag <- function(value) is.logical(value) && length(value) == 1L && !is.na(value)

check_flag <- function(value, name) {
  if (!is_flag(value)) fail("'", name, "' must be TRUE or FALSE")
  value
}

# The resolution as the library takes it, where -1 asks for it to be inferred.
checked_resolution <- function(resolution) {
  if (identical(resolution, "auto")) return(-1)
  if (!is.numeric(resolution) || length(resolution) != 1L || !is.finite(resolution) || resolution < 0) {
    fail("'resolution' must be \"auto\", 0, or the step that the values were rounded to, as a plain number")
  }
  as.double(resolution)
}

# The text of an argument as the caller wrote it. A plain name needs no deparsing, which takes as long as a small test.
label_of <- function(expression) if (is.symbol(expression)) as.character(expression) else deparse1(expression)

# Some classes hold numbers that are not the observations.
checked_object <- function(x, name) {
  if (inherits(x, "Surv")) fail("'", name, "' has censored times, which this test cannot use")
  if (is.factor(x) && !is.ordered(x)) fail("'", name, "' is a factor without an order: use ordered()")
  if (is.table(x)) {
    fail(
      "'", name, "' is a table of counts. To test the values that it counts, pass rep(as.numeric(names(", name, ")), ",
      name, "). To test the counts themselves, pass as.vector(", name, ")"
    )
  }
  if (inherits(x, "POSIXlt")) as.POSIXct(x) else x
}

# The values of a sample that are not missing, in its own class.
present_values <- function(x, name) {
  if (is.object(x)) x <- checked_object(x, name)
  if (!(is.double(x) || is.logical(x) || typeof(x) == "integer")) {
    fail("'", name, "' must be a vector of numbers, dates, times or ordered categories")
  }
  if (is.object(x) || anyNA(x)) x <- x[!is.na(x)]
  if (length(x) == 0L) fail("not enough '", name, "' data")
  x
}

# Two samples as doubles on one scale. Their own method of c() reconciles units, and nothing else can.
on_one_scale <- function(x, y) {
  has_scale <- function(each) is.object(each) && (!is.numeric(each) || inherits(each, "units"))
  if (!has_scale(x) && !has_scale(y)) return(list(as.double(x), as.double(y)))
  if (!identical(class(x), class(y))) {
    fail("'x' is of class ", class(x)[1L], " and 'y' of class ", class(y)[1L], ": convert one to the other's")
  }
  if (is.ordered(x) && !identical(levels(x), levels(y))) {
    fail("'x' and 'y' have different levels: make both with ordered(values, levels)")
  }
  pooled <- if (is.ordered(x)) c(as.double(x), as.double(y)) else as.double(c(x, y))
  list(pooled[seq_along(x)], pooled[-seq_along(x)])
}
