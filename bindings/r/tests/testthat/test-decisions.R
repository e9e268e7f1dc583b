coin <- function(p) function(q) pbinom(q, 1, p)

test_that("bands have the limits and the coverage of small cases", {
  # Of the 1,024 ways to toss a coin ten times, 1,002 have from two to eight tails.
  for (band in list(null_band(10, "pbinom", 1, 0.5), null_band(10, coin(0.5)), null_band(10, ecdf(0:1)))) {
    expect_identical(c(band), list(x = c(-Inf, 0, 1), lower = c(0, 0.2, 0.7), upper = c(0.3, 0.8, 1)))
    expect_identical(attr(band, "coverage"), 1002 / 1024)
  }
  expect_equal(ecdf_band(7, 0.9, "equal-levels")$lower, c(0, 0.05), tolerance = 1e-6)
  expect_s3_class(ecdf_band(as.Date("2026-01-01") + 1:3)$x, "Date")
  expect_error(null_band(10, ecdf(c(0.3, 1.7))), "that sample itself")
  expect_error(ecdf_band(1:3, 95), "between 0 and 1")
})

test_that("a function of the user's own is read as the distribution that it is", {
  expect_equal(null_band(30, function(q) pnorm(log(q))), null_band(30, plnorm))
  expect_equal(null_band(30, function(q) 1 - exp(-q)), null_band(30, "pexp"))
  shifted <- function(q) ppois(q - 2, 4)
  expected <- ks_power(40, function(q) ppois(q, 4), function(q) ppois(q, 5))
  expect_equal(ks_power(40, shifted, function(q) ppois(q - 2, 5)), expected)
  halves <- function(q) ppois(2 * q, 4)
  expect_error(null_band(30, halves), "stepfun")
  expect_identical(null_band(30, stepfun(0:40 / 2, c(0, halves(0:40 / 2))))$lower, null_band(30, ppois, 4)$lower)
})

test_that("the power is that of all the samples that are rejected", {
  expect_identical(ks_power(c(few = 5), coin(0.5), coin(0.75), 0.1), c(few = 244 / 1024))
  n <- ks_sample_size(pnorm, function(q) pnorm(q, 0.5))
  expect_identical(ks_power(n - 1:0, "pnorm", function(q) pnorm(q, 0.5)) >= 0.8, c(FALSE, TRUE))
  expect_error(ks_sample_size(pnorm, pnorm), "do not differ")
  expect_error(ks_power(2.5, pnorm, pnorm), "whole numbers")
  expect_error(ks_power(5, pnorm, function(q) stop("its own error")), "its own error")
})

test_that("the power of two samples is that of a plain simulation", {
  set.seed(1)
  expected <- mean(replicate(2000, ks_test(rpois(30, 3), rpois(45, 4))$p.value <= 0.05))
  pair <- list(function(q) ppois(q, 3), function(q) ppois(q, 4))
  # This is four standard errors.
  expect_lt(abs(ks_2samp_power(30, 45, pair[[1]], pair[[2]]) - expected), 0.05)
  sizes <- ks_2samp_sample_size(pair[[1]], pair[[2]], ratio = 2)
  powers <- ks_2samp_power(sizes[["m"]] - 1:0, sizes[["n"]] - c(2, 0), pair[[1]], pair[[2]])
  expect_identical(powers >= 0.8, c(FALSE, TRUE))
})

test_that("the test with equal levels, and the distance", {
  expect_equal(equal_levels_test(0.99, punif)$p.value, 0.02, tolerance = 1e-6)
  expect_error(equal_levels_test(scale(precip), "pnorm"), "fitted = FALSE")
  expect_s3_class(equal_levels_test(scale(precip), "pnorm", fitted = FALSE), "htest")
  expect_equal(distance_interval(0.9, 1, conf.level = 0.5), c(lower = 0.15, upper = 1))
  expect_identical(dim(distance_interval(1:3 / 10, 100, 200)), 3:2)
})

test_that("each column of two frames is tested, or says why not", {
  before <- transform(airquality[1:76, ], hot = ifelse(Temp > 80, "yes", "no"), day = as.Date("1973-05-01") + 0:75)
  after <- transform(airquality[77:153, -3], hot = factor(ifelse(Temp > 80, "yes", "no")))
  after$day <- as.Date("1973-07-16") + 0:76
  before$text <- format(before$day)
  after$text <- format(after$day)
  before$nested <- as.list(1:76)
  after$nested <- as.list(1:77)
  table <- ks_frames(before, after)
  rownames(table) <- table$column
  expect_identical(table["Ozone", "pvalue"], ks_test(before$Ozone, after$Ozone)$p.value)
  expect_identical(table["hot", "pvalue"], ks_test(before$Temp > 80, after$Temp > 80)$p.value)
  expect_identical(table["day", "statistic_location"], "1973-07-15")
  expect_identical(table$column[nzchar(table$skipped)], c("Wind", "text", "nested"))
  expect_match(table["text", "skipped"], "parse it as dates")
  absent <- c(sum(is.na(before$Ozone)), sum(is.na(after$Ozone)))
  expect_identical(unlist(table["Ozone", c("missing_reference", "missing_current")], use.names = FALSE), absent / 76:77)
  each <- 0:sum(absent)
  is_further <- abs(each / 76 - rev(each) / 77) >= abs(diff(absent / 76:77)) - 1e-12
  expect_equal(table["Ozone", "missing_pvalue"], sum(dhyper(each, 76, 77, sum(absent))[is_further]))
  expect_identical(min(table$adjusted_pvalue, na.rm = TRUE), 9 * min(table$pvalue, na.rm = TRUE))
  expect_identical(nrow(ks_frames(list(), list())), 0L)
})
