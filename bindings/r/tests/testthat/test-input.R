counts <- c(0, 1, 1, 2, 2, 2, 3, 3, 5)

test_that("categories are the numbers that they spell, or are refused", {
  expected <- ks_test(counts, "ppois", 2)$p.value
  expect_identical(ks_test(ordered(counts), "ppois", 2)$p.value, expected)
  expect_identical(ks_test(ordered(counts), function(q) ppois(q, 2))$p.value, expected)
  grades <- ordered(letters[counts + 1])
  expect_error(ks_test(grades, "ppois", 2), "as.integer")
  expect_s3_class(ks_test(as.integer(grades), "ppois", 2), "htest")
})

test_that("long integers keep their values and their order", {
  skip_if_not_installed("bit64")
  long <- bit64::as.integer64
  expect_identical(ks_test(long(counts), "ppois", 2)$p.value, ks_test(counts, "ppois", 2)$p.value)
  for (start in list(long(2)^60, -long(2)^60, long(2)^53 - 3)) {
    expect_identical(ks_test(start + 0:1, start + 2:4, alternative = "greater")$p.value, 0.1)
  }
  expect_identical(ks_test(1:2, long(2)^60 + 1:3, alternative = "greater")$p.value, 0.1)
  expect_error(ks_test(long(2)^60 + 1:3, "pnorm"), "subtract")
})

test_that("a class is read only if the numbers that it holds are its values", {
  expected <- ks_test(counts, "ppois", 2)$p.value
  for (same in list(ts(counts), I(counts), cbind(counts), data.frame(counts), structure(counts, class = "tagged"))) {
    expect_identical(ks_test(same, "ppois", 2)$p.value, expected)
  }
  registerS3method("as.double", "cents", function(x, ...) unclass(x) / 100)
  expect_error(ks_test(structure(counts, class = "cents"), "ppois", 2), "class cents")
})

test_that("several columns are not pooled unless that is asked for", {
  x <- matrix(1:4, 2)
  expect_error(ks_test(x, x + 4), "pool the columns")
  expect_error(ks_fit(x, "exp"), "pool the columns")
  expect_identical(ks_test(unlist(as.data.frame(x)), 5)$p.value, 0.4)
})

test_that("what ks.test takes is taken", {
  x <- c(9, 10)
  expected <- ks_test(x, "pnorm")$p.value
  expect_identical(ks_test(x, "pnorm", lower.tail = TRUE)$p.value, expected)
  expect_identical(ks_test(x, "pnorm", 0, 1, TRUE, FALSE, exact = 1)$p.value, expected)
  own <- function(q, lower.tail = TRUE) pnorm(q, lower.tail = lower.tail)
  expect_identical(ks_test(x, own, lower.tail = TRUE)$p.value, expected)
  expect_match(ks_test(x, "pnorm", exact = 0)$method, "^Asymptotic")
})

test_that("the data may come first, as in a pipe", {
  least <- -1
  expect_identical(
    ks_test(sleep, extra ~ group, subset = extra > least, alternative = "greater"),
    ks_test(extra ~ group, sleep, subset = extra > least, alternative = "greater")
  )
  expected <- lillie_test(cars$dist, "weibull")$p.value
  expect_identical(lillie_test(dist ~ 1, cars, family = "weibull")$p.value, expected)
  expect_identical(lillie_test(cars, ~dist, family = "weibull")$p.value, expected)
  expect_identical(lillie_test(cars["dist"], "weibull")$p.value, expected)
  expect_identical(lillie_test(extra ~ group, sleep)[["2"]]$p.value, lillie_test(sleep$extra[11:20])$p.value)
})
