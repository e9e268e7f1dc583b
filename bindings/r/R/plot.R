# Pictures of a test, in base graphics. R/references.R gives what is shown.

# A curve has about this many points from each of its sources, which is more than a figure has pixels.
curve_points <- 1000L
# At most so many of the values outside the band get a marker, so that the markers stay apart.
most_markers <- 40L
# Halving [0, 1] so many times finds a limit of the band to 1e-15.
level_halvings <- 50L
# In a Q-Q plot, the ranks that expect one value are spread over this fraction of the step to the next value.
rank_spread <- 0.8
colours <- c(sample = "#0072B2", reference = "grey25", band = "grey85", outside = "#D55E00", statistic = "black")

plot.ks_test <- function(x, kind = c("ecdf", "difference", "qq"), method = c("ks", "equal-levels"), conf.level = 0.95,
                         ...) {
  of_samples <- if (is.function(x$data$y)) of_one_sample else of_two_samples
  side <- match(names(x$statistic), statistic_names) - 1L
  shown <- of_samples(x, side, 1 - checked_probability(conf.level, "conf.level"), match.arg(method))
  draw(shown, match.arg(kind), match.arg(method), conf.level, list(...))
}

plot.ks_fit <- function(x, kind = c("ecdf", "difference", "qq"), method = c("ks", "equal-levels"), conf.level = 0.95,
                        ...) {
  shown <- of_fit(x, 1 - checked_probability(conf.level, "conf.level"), match.arg(method))
  draw(shown, match.arg(kind), "ks", conf.level, list(...))
}

# The indices of the points that are drawn: evenly spread, and more densely toward both ends.
shown_indices <- function(count) {
  tails <- exp(seq(0, log(count), length.out = min(count, curve_points / 4L)))
  sort(unique(round(c(seq(1, count, length.out = min(count, curve_points)), tails, count + 1 - tails))))
}

# Some of the values at which the ECDF is outside the band: each, its rank, and whether the ECDF is above.
outside_of <- function(shown) {
  runs <- rle(shown$x)
  after <- cumsum(runs$lengths)
  before <- after - runs$lengths
  is_high <- after > shown$limits(shown$curve$at(runs$values))$most
  marked <- which(is_high | before < shown$limits(shown$curve$below(runs$values))$least)
  marked <- marked[unique(round(seq(1, length(marked), length.out = min(length(marked), most_markers))))]
  data.frame(x = runs$values, rank = ifelse(is_high, after, before + 1), is_high = is_high)[marked, ]
}

# The picture of the two distribution functions, or of their difference. Each part is a list of x and y.
function_parts <- function(shown, is_difference) {
  n <- length(shown$x)
  curve <- shown$curve
  outside <- outside_of(shown)
  at <- shown$outcome$location
  reach <- min(0.5 / n, 0.01)
  x <- c(shown$x[shown_indices(n)], curve$quantile(seq(reach, 1 - reach, length.out = curve_points)), at, outside$x)
  x <- x[is.finite(x)]
  x <- sort(unique(c(x, range(x) + c(-1, 1) * if (min(x) < max(x)) diff(range(x)) / 40 else 0.5)))
  # Each point is drawn twice, with the limits from the left and then the values.
  both <- function(left, right) c(rbind(left, right))
  u <- both(curve$below(x), curve$at(x))
  point <- function(x, count, u) list(x = x, y = count / n - u * is_difference)
  counts <- both(findInterval(x, shown$x, left.open = TRUE), findInterval(x, shown$x))
  x <- both(x, x)
  # Against a distribution, the ECDF is furthest below just before a value.
  is_before <- shown$outcome$sign < 0 && is.null(shown$is_of_two_samples)
  start <- if (is_before) curve$below(at) else curve$at(at)
  outside_levels <- ifelse(outside$is_high, curve$at(outside$x), curve$below(outside$x))
  list(
    sample = point(x, counts, u), reference = point(x, n * u, u), band = lapply(shown$limits(u), point, x = x, u = u),
    outside = point(outside$x, outside$rank - !outside$is_high, outside_levels),
    statistic = point(c(at, at), c(n * start, findInterval(at, shown$x, left.open = is_before)), start)
  )
}

# For each rank, the u just under the least at which a limit of the band reaches that many values, or 0 or 1.
first_level <- function(limit, ranks) {
  low <- numeric(length(ranks))
  high <- low + 1
  for (step in seq_len(level_halvings)) {
    middle <- (low + high) / 2
    is_reached <- limit(middle) >= ranks
    high[is_reached] <- middle[is_reached]
    low[!is_reached] <- middle[!is_reached]
  }
  ifelse(high < 1, low, 1)
}

least_gap <- function(x) {
  gaps <- diff(sort(unique(x[is.finite(x)])))
  if (length(gaps) > 0L) min(gaps) else 1
}

# The i-th value lies above the point where i values are first allowed, and below that where i are required.
quantile_parts <- function(shown) {
  n <- length(shown$x)
  curve <- shown$curve
  marked <- outside_of(shown)$rank
  is_low <- shown$outcome$sign < 0
  extreme <- findInterval(shown$outcome$location, shown$x, left.open = is_low && is.null(shown$is_of_two_samples))
  extreme <- min(max(extreme + is_low, 1), n)
  ranks <- sort(unique(c(shown_indices(n), marked, extreme)))
  u <- (ranks - 0.5) / n
  x <- curve$quantile(u)
  # The ranks that expect one value lie side by side, so that each has its own limits.
  if (curve$has_steps) {
    x <- x + ((u - curve$below(x)) / (curve$at(x) - curve$below(x)) - 0.5) * rank_spread * least_gap(x)
  }
  y <- shown$x[ranks]
  limit <- function(name, counts, sign) {
    levels <- first_level(function(u) shown$limits(u)[[name]], counts)
    found <- curve$quantile(pmin(pmax(levels, 1e-15), 1 - 1e-15))
    # A limit of a discrete band is itself inside.
    found <- found + sign * (1 - rank_spread) * least_gap(c(y, found)) * curve$has_steps
    list(x = x, y = ifelse(levels <= 0, -Inf, ifelse(levels >= 1, Inf, found)))
  }
  of_ranks <- function(some) list(x = x[ranks %in% some], y = y[ranks %in% some])
  list(
    sample = of_ranks(ranks), reference = list(x = x, y = x), outside = of_ranks(marked), statistic = of_ranks(extreme),
    band = list(limit("most", ranks, -1), limit("least", ranks - 1 + 1e-12, 1))
  )
}

test_label <- function(outcome, method) {
  is_lost <- outcome$p_value == 0 && is.finite(outcome$log_p_value)
  p <- if (is_lost) sprintf("1e%.0f", outcome$log_p_value / log(10)) else format(outcome$p_value, digits = 3L)
  test <- if (method == "ks") paste("D =", format(outcome$statistic, digits = 3L)) else "Equal levels"
  paste0(test, ", p ", if (isTRUE(outcome$is_at_floor)) "<= " else "= ", p)
}

# An axis of values, with the ticks of dates or of categories if the sample has those.
value_axis <- function(side, like) {
  if (is.factor(like)) return(graphics::axis(side, seq_along(levels(like)), levels(like)))
  if (!inherits(like, c("Date", "POSIXct"))) return(graphics::axis(side))
  ticks <- pretty(in_class_of(like, graphics::par("usr")[2L * side - 1:0]))
  graphics::axis(side, as.double(ticks), attr(ticks, "labels"))
}

# `settings` are the caller's arguments for plot.default, which take the place of these.
open_plot <- function(shown, parts, kind, settings) {
  is_qq <- kind == "qq"
  heights <- c(parts$sample$y, parts$reference$y, if (!is_qq) unlist(lapply(parts$band, `[[`, "y")))
  # The difference has no empty corner for the legend, so it gets room above.
  if (kind == "difference") heights <- c(heights, max(heights) + diff(range(heights)) / 2)
  own <- list(
    x = range(parts$sample$x, finite = TRUE), y = range(heights, finite = TRUE), type = "n", axes = FALSE,
    frame.plot = TRUE, xlab = if (is_qq) paste(shown$labels[2L], "quantile") else "Value",
    ylab = switch(kind, ecdf = "Cumulative probability", difference = "ECDF minus the reference",
                  qq = paste(shown$labels[1L], "quantile"))
  )
  do.call(graphics::plot.default, replace(own, names(settings), settings), quote = TRUE)
  value_axis(1L, shown$like)
  value_axis(2L, if (is_qq) shown$like)
}

draw <- function(shown, kind, method, conf.level, settings) {
  is_qq <- kind == "qq"
  parts <- if (is_qq) quantile_parts(shown) else function_parts(shown, kind == "difference")
  open_plot(shown, parts, kind, settings)
  # Where the band has no limit, it is drawn to the edge of the plot.
  edges <- range(graphics::grconvertY(0:1, "npc"))
  outline <- Map(function(low, high) c(low, rev(high)), parts$band[[1L]], parts$band[[2L]])
  graphics::polygon(outline$x, pmin(pmax(outline$y, edges[1L]), edges[2L]), col = colours[["band"]], border = NA)
  graphics::box()
  style <- data.frame(
    row.names = names(colours), col = colours, lwd = c(1.5, 1, 8, 1.5, 3 - 1.5 * is_qq),
    lty = c(1 - is_qq, 2, 1, 0, 1 - is_qq), pch = c(if (is_qq) 20 else NA, NA, NA, 4, if (is_qq) 1 else NA),
    cex = c(0.8, 1, 1, 0.8, 2),
    legend = c(shown$labels[1L], if (is_qq) "Equal quantiles" else shown$labels[2L], paste0(100 * conf.level, "% band"),
               "Outside the band", test_label(shown$outcome, method))
  )
  for (name in c("reference", "sample", "outside", "statistic")) {
    do.call(graphics::lines, c(parts[[name]], type = "o", style[name, c("col", "lwd", "lty", "pch", "cex")]))
  }
  kept <- style[rownames(style) != "outside" | length(parts$outside$x) > 0L, ]
  do.call(graphics::legend, c("topleft", kept[names(kept) != "cex"], bty = "n", cex = 0.8, inset = 0.02))
  invisible(c(parts, list(legend = kept$legend)))
}
