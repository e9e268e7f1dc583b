results_of <- function(alternative) {
  x <- rgamma(60, 9)
  means <- rnorm(60)
  days <- as.Date("2026-01-01") + round(x)
  grades <- ordered(letters[round(x / 3)])
  test <- function(...) ks_test(..., alternative = alternative)
  list(
    test(x, "pnorm", 9, 3), test(round(x), "ppois", 9), test(round(x), function(q) ppois(q - 1, 8)),
    test(round(x), "pnorm", 9.1, 3), test(2 * round(x / 2) + 0.5, "pnorm", 9.6, 3, resolution = 2),
    test(round(rnorm(900, 9, 3), 1), "pnorm", 9, 3), test(sample(6, 40, TRUE), ecdf(1:6)),
    test(rnorm(60, means), "pnorm", means), test(x, function(q) 1 - exp(-(q / 10)^3.3)),
    test(x[1:25], x[-(1:25)]), test(days[1:25], days[-(1:25)]), test(grades[1:25], grades[-(1:25)]),
    lillie_test(x), ks_fit(round(x), "gamma"), ks_fit(round(x), "pois"), ks_fit(round(x), "norm", resolution = 1)
  )
}

test_that("a sample is marked exactly when its test rejects", {
  pdf(NULL)
  on.exit(dev.off())
  set.seed(1)
  for (alternative in sides) for (result in suppressWarnings(results_of(alternative), classes = "smirnov_warning")) {
    parts <- expect_silent(plot(result, "difference", conf.level = 0.6))
    expect_identical("Outside the band" %in% parts$legend, result$p.value <= 0.4)
    expect_equal(abs(diff(parts$statistic$y)), unname(result$statistic))
    parts <- expect_silent(plot(result, "qq", conf.level = 0.6))
    is_outside <- parts$sample$y < parts$band[[1]]$y | parts$sample$y > parts$band[[2]]$y
    expect_identical(any(is_outside), result$p.value <= 0.4)
    expect_true(all(parts$outside$x %in% parts$sample$x[is_outside]))
  }
})

test_that("the band with equal levels has its own p-value", {
  pdf(NULL)
  on.exit(dev.off())
  set.seed(2)
  cases <- function() {
    list(list(rnorm(50), "pnorm"), list(rpois(50, 3), "ppois", 3), list(round(rnorm(90, 0.1, 3)), "pnorm", 0.1, 3))
  }
  for (trial in 1:4) for (case in cases()) {
    p <- do.call(equal_levels_test, case)$p.value
    legend <- plot(suppressWarnings(do.call(ks_test, case)), method = "equal-levels", conf.level = 0.6)$legend
    expect_identical("Outside the band" %in% legend, p <= 0.4)
    expect_identical(legend[length(legend)], paste("Equal levels, p =", format(p, digits = 3)))
  }
  expect_error(plot(lillie_test(precip), method = "equal-levels"), "only method")
  expect_silent(plot(ks_test(runif(100), punif), "qq", log = "xy", xlab = "Expected"))
})
