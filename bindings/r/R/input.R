# How samples and options are read, and how the package reports what is wrong with them.

fail <- function(...) stop(..., call. = FALSE)

caution <- function(...) warning(warningCondition(paste0(...), class = "smirnov_warning"))

# As in R's own functions, a number stands for a flag too.
check_flag <- function(value, name) {
  if (!(is.logical(value) || is.numeric(value)) || length(value) != 1L || is.na(value)) {
    fail("'", name, "' must be TRUE or FALSE")
  }
  as.logical(value)
}

# A level or a power.
checked_probability <- function(p, name) {
  if (!is.numeric(p) || length(p) != 1L || !isTRUE(p > 0 && p < 1)) fail("'", name, "' must be between 0 and 1")
  as.double(p)
}

# Numbers that are whole to within R's tolerance become whole.
nearly_whole <- function(x) {
  is_near <- which(abs(x - round(x)) < whole_tolerance)
  replace(x, is_near, round(x[is_near]))
}

checked_sizes <- function(n, name, is_one = FALSE) {
  sizes <- if (is.numeric(n)) nearly_whole(as.double(n))
  if (is.null(sizes) || (is_one && length(n) != 1L) || !isTRUE(all(sizes >= 1 & sizes <= 2^53 & sizes %% 1 == 0))) {
    fail("'", name, "' must be ", if (is_one) "a whole number" else "whole numbers", " from 1 to 2^53")
  }
  sizes
}

# The code of an alternative in smirnov.h, from the argument whose default lists all three.
side_of <- function(alternative) match(match.arg(alternative, c("two.sided", "less", "greater")), alternatives) - 1L

# The resolution as the library takes it, where -1 asks for it to be inferred.
checked_resolution <- function(resolution) {
  if (is.null(resolution) || identical(resolution, "auto")) return(-1)
  if (!is.numeric(resolution) || length(resolution) != 1L || !is.finite(resolution) || resolution < 0) {
    fail("'resolution' must be \"auto\", 0, or the step that the values were rounded to, as a plain number")
  }
  as.double(resolution)
}

# The text of an argument as the caller wrote it. A plain name needs no deparsing, which takes as long as a small test.
label_of <- function(expression) if (is.symbol(expression)) as.character(expression) else deparse1(expression)

# One column of values, from a vector, a matrix or a data frame.
one_column <- function(x, name) {
  if (is.data.frame(x) && ncol(x) == 1L) return(one_column(x[[1L]], name))
  if (is.data.frame(x) || sum(dim(x) > 1L) > 1L) {
    fail(
      "'", name, "' must be one column of numbers, and has several. Test each by itself, compare two data frames with ",
      "ks_frames, or pool the columns with unlist(as.data.frame(", name, "))"
    )
  }
  x
}

# A class is taken if it is known, or if the numbers that it holds are its values. Any other is refused.
checked_object <- function(x, name) {
  if (inherits(x, "Surv")) fail("'", name, "' has censored times, which this test cannot use")
  if (is.factor(x) && !is.ordered(x)) fail("'", name, "' is a factor without an order: use ordered()")
  if (is.table(x)) {
    fail(
      "'", name, "' is a table of counts. To test the values that it counts, pass rep(as.numeric(names(", name, ")), ",
      name, "). To test the counts themselves, pass as.vector(", name, ")"
    )
  }
  x <- one_column(x, name)
  if (inherits(x, "POSIXlt")) return(as.POSIXct(x))
  if (inherits(x, "integer64")) return(checked_long(x, name))
  if (!inherits(x, c("ordered", measured_classes)) && !holds_its_values(x)) {
    fail("'", name, "' is of class ", class(x)[1L], ", which this test cannot read: pass its values as plain numbers")
  }
  x
}

holds_its_values <- function(x) {
  (is.numeric(x) || is.logical(x)) && identical(tryCatch(as.double(x), error = identity), as.double(unclass(x)))
}

# Long integers become doubles if those hold them all.
checked_long <- function(x, name) {
  if (!requireNamespace("bit64", quietly = TRUE)) fail("'", name, "' is an integer64, which needs the package bit64")
  doubles <- suppressWarnings(as.double(x))
  if (any(abs(doubles) >= 2^53, na.rm = TRUE)) x else doubles
}

# For a test that uses the values as numbers. Categories are those that their levels spell.
as_numbers <- function(x) {
  if (inherits(x, "integer64")) fail("'x' has integers too long for doubles: subtract a number near them")
  if (!is.factor(x)) return(x)
  numbers <- suppressWarnings(as.double(levels(x)))
  if (anyNA(numbers) || is.unsorted(numbers, strictly = TRUE)) {
    fail("'x' has categories whose levels are not rising numbers. To test their codes 1, 2, ..., pass as.integer(x)")
  }
  numbers[x]
}

# The values of a sample that are not missing, in its own class.
present_values <- function(x, name) {
  if (is.data.frame(x)) x <- one_column(x, name)
  if (is.object(x) || is.array(x)) x <- checked_object(x, name)
  if (!(is.double(x) || is.logical(x) || typeof(x) == "integer")) {
    fail("'", name, "' must be a vector of numbers, dates, times or ordered categories")
  }
  if (is.object(x) || anyNA(x)) x <- x[!is.na(x)]
  if (length(x) == 0L) fail("not enough '", name, "' data")
  x
}

has_scale <- function(x) is.object(x) && (!is.numeric(x) || inherits(x, c("units", "integer64")))

# Two samples as doubles on one scale. Their own method of c() reconciles units, and nothing else can.
on_one_scale <- function(x, y) {
  if (!has_scale(x) && !has_scale(y)) return(list(as.double(x), as.double(y)))
  if ("integer64" %in% c(class(x), class(y))) return(long_ranks(x, y))
  if (!identical(class(x), class(y))) {
    fail("'x' is of class ", class(x)[1L], " and 'y' of class ", class(y)[1L], ": convert one to the other's")
  }
  if (is.ordered(x) && !identical(levels(x), levels(y))) {
    fail("'x' and 'y' have different levels: make both with ordered(values, levels)")
  }
  pooled <- if (is.ordered(x)) c(as.double(x), as.double(y)) else as.double(c(x, y))
  list(pooled[seq_along(x)], pooled[-seq_along(x)])
}

# The ranks of two samples, of which one has integers that doubles cannot hold.
long_ranks <- function(x, y) {
  as_long <- function(each) {
    if (!inherits(each, "integer64") && (is.object(each) || !all(each == round(each) & abs(each) < 2^63))) {
      fail("one sample has integers past 2^53, so the other must have whole numbers too")
    }
    bit64::as.integer64(each)
  }
  pooled <- c(as_long(x), as_long(y))
  # Each is split into two doubles, which order it exactly.
  high <- pooled %/% bit64::as.integer64(2^32)
  parts <- list(as.double(high), as.double(pooled - high * bit64::as.integer64(2^32)))
  rising <- do.call(order, parts)
  ranks <- numeric(length(pooled))
  ranks[rising] <- cumsum(c(TRUE, diff(parts[[1L]][rising]) != 0 | diff(parts[[2L]][rising]) != 0))
  list(ranks[seq_along(x)], ranks[-seq_along(x)])
}

# A distribution function, or its name as the caller sees it.
function_named <- function(y, name, scope) {
  if (is.character(y) && length(y) == 1L) y <- get(y, mode = "function", envir = scope)
  if (!is.function(y)) fail("'", name, "' must be a distribution function, such as pnorm, or its name")
  y
}
