test_that("the values are those of the closed forms", {
  # For two values and x under 1/2, the one-sided CDF is x (1 + x), and the two-sided one is 2 (2 x - 1/2)^2.
  expect_identical(c(pksone(0.25, 2), pksone(0.25, 2, FALSE), dksone(0.25, 2)), c(0.3125, 0.6875, 1.5))
  expect_identical(c(pkstwo(0.375, 2), pkstwo(0.375, 2, FALSE), dkstwo(0.375, 2)), c(0.125, 0.875, 2))
  expect_identical(c(qksone(0.3125, 2), qksone(0.6875, 2, FALSE)), c(0.25, 0.25))
  expect_identical(c(qkstwo(0.125, 2), qkstwo(0.875, 2, FALSE)), c(0.375, 0.375))
  expect_close(c(dksone(0.25, 2, log = TRUE), dkstwo(0.375, 2, log = TRUE)), log(c(1.5, 2)))
  expect_close(pksone(1 - 2^-40, 2^35, lower.tail = FALSE, log.p = TRUE), -40 * 2^35 * log(2))
})

test_that("quantiles invert the logarithm of either tail, also past underflow", {
  x <- c(6e-5, 2e-4, 0.002, 0.01, 0.1)
  for (lower in c(TRUE, FALSE)) {
    kept <- if (lower) x else x[3:5]
    expect_close(qksone(pksone(kept, 1e4, lower, TRUE), 1e4, lower, TRUE), kept)
    expect_close(qkstwo(pkstwo(kept, 1e4, lower, TRUE), 1e4, lower, TRUE), kept)
  }
  expect_identical(qkstwo(c(-Inf, 0, NA), 2, log.p = TRUE), c(0.25, 1, NA))
})

test_that("arguments behave as in R's own functions", {
  arguments <- list(
    list(c(a = 0.1, b = NA, c = NaN), 3), list(0.1, c(few = 3, none = NA)), list(matrix(1:6 / 10, 2), 3:4),
    list(numeric(), 3), list(0.5, NULL + 1), list(NA, 3), list(1:5 / 10, c(2, 2, 7))
  )
  shape <- function(result) list(attributes(result), is.na(result), is.nan(result))
  for (each in arguments) for (ours in c(dksone, pksone, qksone, dkstwo, pkstwo, qkstwo)) {
    expect_identical(shape(expect_silent(do.call(ours, each))), shape(do.call(pt, each)))
  }
  expect_identical(pksone(1:5 / 10, c(2, 2, 7)), mapply(pksone, 1:5 / 10, c(2, 2, 7, 2, 2)))
  for (size in c(0, -1, 2.5, Inf, 2^54)) expect_warning(expect_true(is.nan(pkstwo(0.5, size))), "NaNs produced")
  expect_warning(expect_true(is.nan(qksone(2, 3))), "NaNs produced")
  expect_warning(expect_true(is.nan(qkstwo(0.1, 3, log.p = TRUE))), "NaNs produced")
  expect_identical(pksone(0.3, 0.1 * 3 * 10), pksone(0.3, 3))
  expect_identical(pksone(matrix(0, 0, 3), 3), pt(matrix(0, 0, 3), 3))
  expect_error(pksone("0.5", 3), "non-numeric")
  expect_error(pksone(0.5, 3, lower.tail = NA), "TRUE or FALSE")
})

test_that("random values follow the seed and the distribution", {
  set.seed(1)
  x <- rksone(2e5, 1)
  set.seed(1)
  expect_identical(rksone(1:3, 1), x[1:3])
  # For one value, D+ is uniform on [0, 1] and D on [1/2, 1].
  expect_gt(ks.test(x, "punif")$p.value, 0.001)
  expect_gt(ks.test(rkstwo(1000, 1), "punif", 0.5)$p.value, 0.001)
  expect_identical(rkstwo(4, c(1, 1e6)) > 0.5, c(TRUE, FALSE, TRUE, FALSE))
  expect_identical(rksone(0, 3), numeric())
  expect_warning(expect_identical(is.na(rksone(2, c(3, NA))), c(FALSE, TRUE)), "NAs produced")
  expect_error(rksone(-1, 3), "number of values")
})
