skewed <- c(2.1, 2.3, 2.4, 2.6, 2.7, 2.9, 3.2, 3.4, 4.1, 5.6, 7.3, 9.8)

test_that("rounded values keep the level of each test", {
  set.seed(1)
  trials <- list(
    function() lillie_test(round(rnorm(500, runif(1)), 1)),
    function() lillie_test(round(rweibull(365, 2, 9)), "weibull"),
    function() ks_test(round(rnorm(300, 0.3, 3)), "pnorm", 0.3, 3),
    function() ks_test(round(rlnorm(200, 2)), function(q) pnorm(log(q), 2)),
    function() ks_test(scale(rnorm(60)), "pnorm"),
    function() ks_test(rpois(300, 7) / 10, rpois(411, 7) * 0.1)
  )
  for (trial in trials) {
    rejected <- mean(suppressWarnings(replicate(800, trial()$p.value), classes = "smirnov_warning") <= 0.05)
    # This is three and a half standard errors of the simulation.
    expect_lt(abs(rejected - 0.05), 0.027)
  }
})

test_that("a discrete distribution as a plain function is that distribution", {
  set.seed(2)
  k <- rpois(200, 3)
  result <- expect_silent(ks_test(k, function(q) ppois(q + 0, 3)))
  expect_equal(result[c("statistic", "p.value")], ks_test(k, "ppois", 3)[c("statistic", "p.value")])
  expect_match(result$method, "step function")
  grades <- ordered(letters[k %% 4 + 1])
  expect_equal(ks_test(grades, function(q) as.integer(q) / 4)$p.value, ks_test(k %% 4, ecdf(0:3))$p.value)
})

test_that("the resolution states the rounding, or turns it off", {
  x <- c(0, 0, 1, 3)
  result <- ks_test(x, "punif", -0.5, 3.5, resolution = 1)
  expect_close(result$p.value, enumerated_p_value(x, 0:3, rep(0.25, 4), "two.sided"), 1e-13)
  expect_true(result$exact)
  x <- iris$Sepal.Width
  expect_match(expect_silent(ks_test(x, "pnorm", 3.05, 0.45))$method, "^Approximate.*read as rounded")
  as_given <- expect_silent(ks_test(x, "pnorm", 3.05, 0.45, resolution = 0))
  expect_equal(as_given$p.value, suppressWarnings(ks.test(x, "pnorm", 3.05, 0.45, exact = TRUE))$p.value)
  expect_lt(lillie_test(x, resolution = 0)$p.value, 0.001)
  expect_equal(lillie_test(x)$p.value, lillie_test(x, resolution = 0.1)$p.value, tolerance = 0.05)
  expect_error(lillie_test(mtcars$am, resolution = 1), "too few cells")
  expect_error(ks_test(x, "pnorm", resolution = 0.3), "resolution")
  expect_error(ks_test(x, "pnorm", resolution = -1), "resolution")
  expect_error(ks_test(x, x, resolution = 0.1), "leave out")
})

test_that("the edges of cells have the class of the sample", {
  days <- rep(1:20, 10)
  start <- as.Date("2020-01-01")
  result <- ks_test(start + days, function(q) (as.double(difftime(q, start, units = "days")) - 0.5) / 20)
  expect_lt(result$statistic, 1e-12)
})

test_that("parameters that came from the sample get the test that allows for them", {
  x <- skewed
  same <- function(result, family) expect_equal(result$p.value, lillie_test(x, family)$p.value)
  same(ks_test(scale(x), "pnorm"), "normal")
  same(ks_test(x, "pnorm", sd = sd(x), mean(x)), "normal")
  same(ks_test(x, function(q) pnorm(q, mean(x), sd(x))), "normal")
  same(ks_test(v ~ 1, data.frame(v = x), y = "pnorm", mean = mean(x), sd = sd(x)), "normal")
  rate <- 1 / mean(x)
  same(ks_test(x, "pexp", rate), "exponential")
  logs <- list(mean(log(x)), sd(log(x)))
  same(ks_test(x, "plnorm", logs[[1]], logs[[2]]), "lognormal")
  for (family in c("weibull", "logistic")) {
    fit <- lillie_test(x, family)$estimate
    same(ks_test(x, if (family == "weibull") pweibull else plogis, fit[1], fit[2]), family)
  }
  expect_equal(ks_test(scale(x), "pnorm", fitted = FALSE)$p.value, ks.test(scale(x), "pnorm")$p.value)
})

test_that("a fit that cannot be allowed for is refused", {
  x <- skewed
  loss <- function(logs) -sum(dgamma(x, exp(logs[1]), exp(logs[2]), log = TRUE))
  fit <- exp(optim(c(0, 0), loss)$par)
  expect_error(ks_test(x, "pgamma", fit[1], fit[2], alternative = "less"), "shape and rate of pgamma came from this")
  as_known <- ks_test(x, "pgamma", fit[1], fit[2], fitted = FALSE)
  expect_equal(as_known$p.value, ks.test(x, "pgamma", fit[1], fit[2])$p.value)
  expect_error(ks_test(discoveries, "pbinom", max(discoveries), 0.25), "size of pbinom")
  expect_error(ks_test(x, "punif", min(x), max(x)), "min and max")
  expect_error(ks_test(scale(x), "pnorm", alternative = "less"), "two-sided")
})

test_that("parameters from elsewhere are taken as known", {
  set.seed(3)
  data <- data.frame(x = rgamma(50, pi), y = rgamma(50, pi))
  x <- data$x
  expect_true(ks_test(x, "pgamma", pi, length(x) / 50)$exact)
  expect_true(ks_test(x, "pnorm", mean(data$y), sd(data$y))$exact)
  expect_true(ks_test(qnorm(ppoints(30)), "pnorm")$exact)
})

test_that("the ecdf of another sample is refused, and the advice works", {
  y <- ecdf(c(1, 1, 2, 3))
  expect_error(ks_test(c(1, 3, 3), y), "that sample itself")
  known <- ks_test(c(1, 3, 3), stepfun(knots(y), c(0, y(knots(y)))))
  expect_close(known$p.value, enumerated_p_value(c(1, 3, 3), 1:3, c(0.5, 0.25, 0.25), "two.sided"), 1e-13)
})
