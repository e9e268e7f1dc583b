groups_of <- function(formula, data, levels) split(data[[formula[[2]]]], data[[formula[[3]]]])[levels]
data_sets <- list(
  groups_of(extra ~ group, sleep, 1:2),
  groups_of(len ~ supp, ToothGrowth, 1:2),
  groups_of(mpg ~ am, mtcars, 1:2),
  groups_of(weight ~ feed, chickwts, c("linseed", "soybean")),
  groups_of(weight ~ group, PlantGrowth, 2:3),
  groups_of(count ~ spray, InsectSprays, c("C", "E")),
  groups_of(breaks ~ wool, warpbreaks, 1:2),
  groups_of(Sepal.Width ~ Species, iris, 2:3),
  groups_of(Temp ~ Month, airquality, c("6", "7")),
  groups_of(Wind ~ Month, airquality, c("6", "5")),
  split(faithful$waiting, seq_along(faithful$waiting) > 120)
)

test_that("R's data sets give the counted p-value, which is that of ks.test wherever that is right", {
  for (pair in data_sets) for (alternative in sides) {
    ours <- expect_silent(ks_test(pair[[1]], pair[[2]], alternative = alternative))
    theirs <- ks.test(pair[[1]], pair[[2]], alternative = alternative, exact = TRUE)
    expect_close(ours$p.value, counted_p_value(pair[[1]], pair[[2]], alternative))
    expect_equal(ours$statistic, theirs$statistic)
    same <- c("alternative", "method", "data.name", "exact")
    expect_identical(unclass(ours)[same], unclass(theirs)[same])
    # For "less", R before 4.4 takes the distribution of D+. That is right for the samples in the other order.
    if (alternative == "less") theirs <- ks.test(pair[[2]], pair[[1]], alternative = "greater", exact = TRUE)
    expect_lt(abs(ours$p.value - theirs$p.value), 1e-11)
  }
})

test_that("tiny p-values keep their digits", {
  expect_close(ks_test(1:100, 101:200)$p.value, 2 / prod(101:200 / 1:100))
  expect_close(ks_test(1:1000, 1001:2001)$log.p.value, log(2) - lchoose(2001, 1000))
})

test_that("a formula gives what it gives ks.test, and prints alike", {
  for (alternative in c("two.sided", "g")) {
    ours <- ks_test(Ozone ~ Month, airquality, subset = Month %in% 6:7, alternative = alternative)
    theirs <- ks.test(Ozone ~ Month, airquality, subset = Month %in% 6:7, alternative = alternative)
    expect_equal(unclass(ours)[names(theirs)], unclass(theirs)[names(theirs)])
    expect_identical(capture.output(ours), capture.output(theirs))
  }
  expect_error(ks_test(Ozone ~ Month, airquality), "2 levels")
  expect_error(ks_test(Ozone ~ Month + Day, airquality), "one group")
})

test_that("exact = FALSE is R's limit, and a simulation is not needed", {
  x <- sin(1:40)
  y <- cos(1:55) + 0.3
  for (alternative in sides) {
    ours <- ks_test(x, y, alternative = alternative, exact = FALSE)
    expect_equal(ours$p.value, ks.test(x, y, alternative = alternative, exact = FALSE)$p.value, tolerance = 1e-5)
    expect_match(ours$method, "^Asymptotic")
  }
  expect_equal(ks_test(1:2000, 2001:4000, exact = FALSE)$log.p.value, log(2) - 2000)
  expect_warning(ks_test(rep(1:2, 20), rep(1:3, 20), exact = FALSE), "ties", class = "smirnov_warning")
  expect_identical(ks_test(x, y, exact = FALSE, simulate.p.value = TRUE), ks_test(x, y))
})

test_that("anything with an order is compared in it", {
  day <- as.Date("2026-01-01")
  grades <- c("low", "middle", "high")
  pairs <- list(
    list(c(1, NA, 2), c(3, 4, NaN, Inf)),
    list(day + 1:2, day + 3:5),
    list(as.POSIXlt(day + 1:2), as.POSIXct(day + 3:5)),
    list(as.difftime(c(60, 90), units = "mins"), as.difftime(2:4, units = "hours")),
    list(ordered(grades[1:2], grades), ordered(grades[c(3, 3, 3)], grades))
  )
  for (pair in pairs) expect_identical(ks_test(pair[[1]], pair[[2]], alternative = "greater")$p.value, 0.1)
  expect_error(ks_test(day + 1:2, 1:3), "convert")
  expect_error(ks_test(ordered(1:2), ordered(2:3)), "levels")
  expect_error(ks_test(factor(1:2), factor(1:2)), "order")
  expect_error(ks_test(1:2, c("a", "b")), "numbers")
  expect_error(ks_test(sleep, 1:3), "one column")
  expect_error(ks_test(NA, 1:3), "not enough")
  expect_error(ks_test(1:2, 1:3, exact = NA), "TRUE or FALSE")
  expect_warning(ks_test(1:2, 1:3, alternatve = "less"), "ignored")
})

test_that("the advice on a table works", {
  x <- table(c(7, 8))
  expect_error(ks_test(x, 3:5), "table")
  expect_identical(ks_test(rep(as.numeric(names(x)), x), 3:5, alternative = "less")$p.value, 0.1)
  expect_silent(ks_test(as.vector(x), 3:5))
})

test_that("past the limit on work it approximates, and R can end the exact computation", {
  x <- seq(0, 1, length.out = 6e6)
  y <- seq(5e-4, 1, length.out = 9000001) + pi * 1e-9
  expect_warning(result <- ks_test(x, y), "approximation")
  expect_match(result$method, "^Approximate")
  # A time limit takes the same path as an interrupt.
  limited <- function() {
    setTimeLimit(elapsed = 2, transient = TRUE)
    on.exit(setTimeLimit())
    ks_test(x, y, exact = TRUE)
  }
  expect_error(limited(), "time limit")
  expect_identical(ks_test(1:2, 3:5)$p.value, 0.2)
})
