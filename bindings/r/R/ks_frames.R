# A table that compares two data frames, column by column.

columns_of <- function(frame, name) {
  if (!is.list(frame) || (length(frame) > 0L && is.null(names(frame)))) fail("'", name, "' must be a data frame")
  repeated <- anyDuplicated(names(frame))
  if (repeated > 0L) fail("'", name, "' has two columns named ", names(frame)[repeated])
  as.list(frame)
}

# Whether each row of a column of any kind has a value.
are_present <- function(column) {
  if (length(dim(column)) > 1L) rowSums(!is.na(column)) > 0 else !is.na(column)
}

# Labels with at most two levels get an order, which cannot matter to a two-sided test.
with_order <- function(pair) {
  is_unordered <- function(each) is.character(each) || (is.factor(each) && !is.ordered(each))
  if (!any(vapply(pair, is_unordered, TRUE))) return(pair)
  labels <- lapply(pair, as.character)
  levels <- sort(unique(unlist(labels, use.names = FALSE)))
  if (length(levels) > 2L) {
    fail("it has no order. To test it, parse it as dates or numbers, or give its categories an order with ordered()")
  }
  lapply(labels, ordered, levels)
}

test_column <- function(pair) {
  is_absent <- vapply(pair, is.null, TRUE)
  if (any(is_absent)) fail("it is only in ", names(pair)[!is_absent])
  for (name in names(pair)) if (!any(are_present(pair[[name]]))) fail("it has no values in ", name)
  samples <- Map(present_values, with_order(pair), names(pair))
  doubles <- on_one_scale(samples[[1L]], samples[[2L]])
  outcome <- .Call(c_two_samples, doubles[[1L]], doubles[[2L]], 0L, 1)
  place <- match(outcome$location, unlist(doubles)) - c(0L, length(doubles[[1L]]))
  outcome$at <- if (place[2L] <= 0L) samples[[1L]][place[1L]] else samples[[2L]][place[2L]]
  outcome
}

# The exact test of two fractions, given their total. There is none unless some values are missing and some are not.
missing_p_value <- function(present) {
  pooled <- unlist(present, use.names = FALSE)
  if (any(lengths(present) == 0L) || all(pooled) || !any(pooled)) return(NA_real_)
  .Call(c_two_samples, as.double(present[[1L]]), as.double(present[[2L]]), 0L, Inf)$p_value
}

ks_frames <- function(reference, current, conf.level = 0.95) {
  checked_probability(conf.level, "conf.level")
  frames <- list(reference = columns_of(reference, "reference"), current = columns_of(current, "current"))
  column <- as.character(union(names(frames$reference), names(frames$current)))
  pairs <- Map(list, reference = frames$reference[column], current = frames$current[column], USE.NAMES = FALSE)
  present <- lapply(pairs, lapply, are_present)
  outcomes <- lapply(pairs, function(pair) {
    tryCatch(test_column(pair), error = function(error) list(skipped = conditionMessage(error)))
  })
  field <- function(name, absent) vapply(outcomes, function(each) c(each[[name]], absent)[1L], absent)
  of_present <- function(k, summary) vapply(present, function(each) as.double(summary(each[[k]])), 0)
  locations <- lapply(outcomes, function(each) if (is.null(each$at)) NA_real_ else unname(each$at))
  are_numbers <- !any(vapply(locations, is.object, TRUE))
  table <- data.frame(
    column = column, m = of_present(1L, sum), n = of_present(2L, sum), statistic = field("statistic", NA_real_),
    statistic_location = if (are_numbers) as.double(locations) else vapply(locations, format, ""),
    pvalue = field("p_value", NA_real_), log_pvalue = field("log_p_value", NA_real_),
    missing_reference = of_present(1L, function(each) mean(!each)),
    missing_current = of_present(2L, function(each) mean(!each)), missing_pvalue = vapply(present, missing_p_value, 0)
  )
  adjusted <- matrix(stats::p.adjust(c(table$pvalue, table$missing_pvalue), "holm"), ncol = 2L)
  ends <- matrix(NA_real_, nrow(table), 2L)
  tested <- table[is_tested <- !is.na(table$statistic), ]
  if (any(is_tested)) ends[is_tested, ] <- distance_interval(tested$statistic, tested$m, tested$n, conf.level)
  cbind(
    table, adjusted_pvalue = pmin(adjusted[, 1L], adjusted[, 2L], na.rm = TRUE), distance_low = ends[, 1L],
    distance_high = ends[, 2L], exact = field("exact", FALSE), skipped = field("skipped", "")
  )
}
