test_that("R's data sets give the exact p-value of ks.test", {
  cases <- list(
    list(unique(precip), "pnorm", 35, 14),
    list(LifeCycleSavings$dpi, pexp, rate = 0.001),
    list(unique(rivers), "plnorm", 6.2, 0.6),
    list(randu$x[1:150], function(q) q)
  )
  for (case in cases) for (alternative in sides) {
    ours <- expect_silent(do.call(ks_test, c(case, alternative = alternative)))
    theirs <- do.call(ks.test, c(case, alternative = alternative, exact = TRUE))
    same <- c("statistic", "p.value", "alternative", "method", "data.name", "exact")
    expect_equal(unclass(ours)[same], unclass(theirs)[same], tolerance = 1e-11)
  }
})

test_that("a name is found where the caller can see it, also from a formula", {
  own <- function(q, scale) q / scale
  frame <- data.frame(v = c(1, 2, NA, 3, 4))
  expect_identical(ks_test(frame$v, "own", 8, alternative = "greater")$p.value, 0.09375)
  result <- ks_test(v ~ 1, frame, y = "own", scale = 8, alternative = "greater")
  expect_identical(result$p.value, 0.09375)
  expect_identical(result$alternative, "the CDF of v lies above the null hypothesis")
})

test_that("both far tails keep their digits", {
  expect_close(ks_test(c(9, 10), "pnorm")$p.value, 2 * pnorm(-9)^2)
  expect_close(ks_test(c(9, 10), "pnorm", alternative = "less")$p.value, pnorm(-9)^2)
  expect_warning(lost <- ks_test(c(8, 9), function(q) pnorm(q)), "tail")
  expect_false(lost$exact)
  expect_false(expect_silent(ks_test(c(50, 51, 52), "pnorm"))$exact)
  expect_true(ks_test(c(2, 3), "punif")$exact)
})

test_that("parameters stay with their observations", {
  x <- c(30.5, NA, 10.125, 20.25, 0.375)
  low <- c(30, 0, 10, 20, 0)
  expect_identical(ks_test(x, "punif", low, low + 1, alternative = "greater")$p.value, 0.09375)
  expect_identical(ks_test(as.Date("1970-01-01") + 1:4, "punif", 0, 8, alternative = "greater")$p.value, 0.09375)
  expect_error(ks_test(x, "pnorm", 1:2), "one for each")
  expect_error(ks_test(1:2, "ppois", 1:2), "one distribution")
})

test_that("what is not a known distribution function is refused", {
  x <- qnorm(ppoints(200)) + 1 / 3
  expect_error(ks_test(x, "dnorm"), "density")
  expect_error(ks_test(x, function(q) dnorm(q)), "decreases")
  expect_error(ks_test(x, "pnorm", lower.tail = FALSE), "leave out")
  expect_error(ks_test(x, "pnorm", 0, 1, FALSE), "leave out")
  expect_error(ks_test(x, function(q) q), "\\[0, 1\\]")
  expect_error(ks_test(x, function(q) 0.5), "Vectorize")
  expect_error(suppressWarnings(ks_test(x, "pnorm", sd = -1)), "NaN")
  expect_error(suppressWarnings(ks_test(1:3, "ppois", -1)), "NaN")
  expect_error(ks_test(x, function(q) pnorm(q) - 0.015 * (q > 0)), "decreases")
  expect_error(ks_test(x, function(q) stop("its own error")), "its own error")
  expect_silent(ks_test(x, "plogis", location = 0))
})

test_that("a discrete null gives the sum over all samples", {
  steps <- stepfun(c(-1.5, 2, 7), c(0, 0.2, 0.7, 1))
  for (alternative in sides) {
    check <- function(x, support, probabilities, ...) {
      result <- expect_silent(ks_test(x, ..., alternative = alternative))
      expect_close(result$p.value, enumerated_p_value(x, support, probabilities, alternative), 1e-13)
      expect_true(result$exact)
    }
    check(c(0, 0, 1, 3), 0:3, dbinom(0:3, 3, 0.6), "pbinom", 3, 0.6)
    check(c(6, 6, 2, 5), 1:6, rep(1 / 6, 6), ecdf(1:6))
    check(c(7, 7, -1.5, 7, 2), c(-1.5, 2, 7), c(0.2, 0.5, 0.3), steps)
    check(c(0, 3), 0:25, dpois(0:25, 0.7), ppois, lambda = 0.7)
    check(c(1, 3, 3), 0:3, dhyper(0:3, 5, 4, 3), phyper, 5, 4, 3)
    check(c(0, 5, 6), 0:6, dsignrank(0:6, 3), psignrank, 3)
  }
  expect_close(ks_test(c(40, 40), "ppois", 1, alternative = "less")$p.value, ppois(39, 1, lower.tail = FALSE)^2, 1e-13)
  # Only samples of all heads or of all tails are so far out.
  expect_close(ks_test(c(200, 200), "pbinom", 200, 0.5)$p.value, 2^-399, 1e-12)
})

test_that("a search of a long support gives what listing it gives", {
  set.seed(1)
  for (trial in 1:60) {
    x <- rpois(sample(12, 1), 300 + sample(c(-150, -10, 0, 20, 200), 1))
    listed <- native_null(values = as.double(0:1000), probabilities = dpois(0:1000, 300))
    expected <- .Call(c_one_sample, as.double(x), listed, trial %% 3L, 0, 1)$log_p_value
    expect_equal(ks_test(x, "ppois", 300, alternative = sides[trial %% 3L + 1L])$log.p.value, expected)
  }
  # With so fine a support, the p-value is nearly that of a continuous distribution.
  x <- round(1e9 * c(0.1, 0.3, 2, 2.5, 4))
  expect_equal(ks_test(x, "pgeom", 1e-9)$p.value, ks.test(x, "pexp", 1e-9)$p.value, tolerance = 1e-7)
  expect_error(ks_test(1e17, "ppois", 1e17), "too close together")
})

test_that("an observation that the null excludes is reported", {
  expect_warning(result <- ks_test(c(0.5, 1), "pbinom", 1, 0.5), "probability of 0")
  expect_identical(result$statistic, c(D = 0.5))
  expect_error(ks_test(c(0.3, 0.8), ecdf(c(0.1, 0.5))), "that sample itself")
  expect_warning(expect_false(ks_test(c(900, 901), "ppois", 1)$exact), "far tail")
  expect_warning(expect_identical(ks_test(Inf, "ppois", 3)$p.value, 0), "probability of 0")
  expect_error(ks_test(1:2, stepfun(1:2, c(0, 0.5, 1), right = TRUE)), "right = FALSE")
  expect_error(ks_test(1:2, stepfun(1:2, c(0, 0.5, 0.9))), "from 0 to 1")
})

test_that("lillie_test fits each family, and allows for the fit", {
  x <- c(1, 1.2, 1.3, 1.5, 1.6, 1.8, 2, 2.3, 3, 4.4, 5.5, 7)
  pgumbel <- function(q, location, scale) exp(-exp(-(q - location) / scale))
  functions <- c(
    normal = pnorm, lognormal = plnorm, exponential = pexp, gumbel = pgumbel, weibull = pweibull, logistic = plogis
  )
  for (family in names(functions)) {
    result <- lillie_test(c(x, NA), family)
    expect_equal(result$statistic, do.call(ks.test, c(list(x, functions[[family]]), result$estimate))$statistic)
  }
  result <- lillie_test(x)
  expect_equal(result$estimate, c(mean = mean(x), sd = sd(x)))
  set.seed(1)
  u <- pnorm(apply(scale(matrix(rnorm(12 * 40000), 12)), 2, sort))
  simulated <- mean(colSums(pmax(1:12 / 12 - u, u - 0:11 / 12) >= result$statistic) > 0)
  # This is four standard errors of the simulation.
  expect_lt(abs(result$p.value - simulated), 0.0036)
  expect_error(lillie_test(1:3), "too few")
  expect_error(lillie_test(c(-1, x), "weibull"), "support")
  expect_warning(lillie_test(mtcars$am), "ties")
})
