# The p-value of a fit to counts, or to values on a stated grid, by the parametric bootstrap.
#
# Each draw is the counts of some cells, and a batch of them is fitted at once. With h of N draws reaching the
# sample's D, p = (h + 1) / (N + 1). The draws stop at the 400th hit, and then p = 400 / N (Besag and Clifford, 1991).

# After this many hits, the standard error is 5% of p.
enough_hits <- 400L
most_draws <- 10000L
batch_draws <- 1000L
# Cells of the grid are joined so that there are about this many. The library's correction of D allows for that.
drawn_cells <- 64L
# With this many, the cells are as good as those of the grid itself.
fine_cells <- 8192L
# The outermost cells expect this many values.
outer_count <- 0.01
# A draw whose D times the root of n is this near to the sample's is a tie, and reaches it.
tie_width <- 2e-4
# Fisher's scoring ends once a step would gain under this much log likelihood, or after so many steps.
least_gain <- 1e-8
most_steps <- 25L

# Evaluates an expression from a fixed seed, and leaves the user's generator as it was.
with_own_seed <- function(expression) {
  saved <- get0(".Random.seed", globalenv(), inherits = FALSE)
  kind <- RNGkind()[1L]
  on.exit(if (is.null(saved)) {
    RNGkind(kind)
    rm(".Random.seed", envir = globalenv())
  } else {
    assign(".Random.seed", saved, globalenv())
  })
  set.seed(1933L, kind = "Mersenne-Twister")
  expression
}

# Upper edges of cells of the grid, at about `count` even quantiles, and at more in both tails. The last is infinite.
edges_at <- function(model, at, grid, n, count) {
  tails <- exp(seq(log(min(outer_count / n, 1 / count)), log(1 / count), by = 0.5))
  x <- model$quantile(c(tails, seq_len(count - 1L) / count, 1 - tails), at)
  places <- round((x[is.finite(x)] - grid[["origin"]]) / grid[["step"]])
  edges <- grid[["origin"]] + grid[["step"]] * (sort(unique(c(min(places) - 1, places))) + 0.5)
  c(edges[edges > model$support[1L] & edges < model$support[2L]], Inf)
}

# A matrix with a row for each row of `points`, and the distribution function at each edge.
cdf_at <- function(model, points, edges) {
  matrix(model$cdf(rep(edges, each = nrow(points)), model$at(points)), nrow(points))
}

# Fisher's step for each row of `fractions`. With the cells' masses p, and J their derivatives in the coordinates, it
# solves (J' J / p) step = J' (fractions / p). `gain` is what the log likelihood of one value should rise by.
scoring_step <- function(model, points, edges, fractions) {
  masses_at <- function(moved) {
    u <- cdf_at(model, moved, edges)
    u - cbind(0, u[, -ncol(u), drop = FALSE])
  }
  masses <- masses_at(points)
  slopes <- lapply(seq_len(ncol(points)), function(k) {
    (masses_at(points + coordinate_step * (col(points) == k)) - masses) / coordinate_step
  })
  weights <- 1 / pmax(masses, .Machine$double.eps)
  score <- lapply(slopes, function(slope) rowSums(slope * (fractions - masses) * weights))
  information <- function(i, j) rowSums(slopes[[i]] * slopes[[j]] * weights)
  step <- if (length(slopes) == 1L) {
    cbind(score[[1L]] / information(1L, 1L))
  } else {
    first <- information(1L, 1L)
    mixed <- information(1L, 2L)
    second <- information(2L, 2L)
    cbind(second * score[[1L]] - mixed * score[[2L]], first * score[[2L]] - mixed * score[[1L]]) /
      (first * second - mixed^2)
  }
  step[!is.finite(step)] <- 0
  gain <- rowSums(step * do.call(cbind, score)) / 2
  # A step that promises much comes from a poor quadratic model, and is shortened.
  list(step = step / pmax(1, sqrt(pmax(2 * gain, 0))), gain = gain)
}

# The D of each of some draws, after its own fit.
drawn_statistics <- function(model, point, edges, n, count) {
  fractions <- t(stats::rmultinom(count, n, masses_between(model$cdf(edges, model$at(point))))) / n
  points <- point[rep(1L, count), , drop = FALSE]
  rows <- seq_len(count)
  for (round in seq_len(most_steps)) {
    before <- points[rows, , drop = FALSE]
    found <- scoring_step(model, before, edges, fractions[rows, , drop = FALSE])
    # The way there and back keeps each point within the family.
    points[rows, ] <- model$point(model$at(before + found$step))
    moves <- rowSums((points[rows, , drop = FALSE] - before)^2)
    rows <- rows[which(n * pmin(found$gain, moves) > least_gain)]
    if (length(rows) == 0L) break
  }
  reached <- fractions %*% upper.tri(diag(length(edges)), diag = TRUE)
  # A draw whose D cannot be computed counts as a hit, which can only make p larger.
  statistics <- apply(abs(reached - cdf_at(model, points, edges)), 1L, max)
  replace(statistics, is.na(statistics), 1)
}

# The p-value of the statistic d of n values, and the statistics of the draws on the scale of d.
bootstrap <- function(model, point, grid, n, d) {
  at <- model$at(point)
  edges <- edges_at(model, at, grid, n, drawn_cells)
  correction_of <- function(edges) .Call(c_correction, n, masses_between(model$cdf(edges, at)))
  is_joined <- any(diff(edges[-length(edges)]) > 1.5 * grid[["step"]])
  hidden <- if (is_joined) correction_of(edges) - correction_of(edges_at(model, at, grid, n, fine_cells)) else 0
  draws <- numeric()
  with_own_seed(while (length(draws) < most_draws && sum(draws >= d) < enough_hits) {
    draws <- c(draws, drawn_statistics(model, point, edges, n, batch_draws) + hidden + tie_width / sqrt(n))
  })
  hits <- which(draws >= d)
  p <- if (length(hits) >= enough_hits) enough_hits / hits[enough_hits] else (length(hits) + 1) / (length(draws) + 1)
  list(p_value = p, log_p_value = log(p), draws = draws, is_at_floor = length(hits) == 0L)
}
