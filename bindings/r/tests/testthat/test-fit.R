skewed <- c(2.1, 2.3, 2.4, 2.6, 2.7, 2.9, 3.2, 3.4, 4.1, 5.6, 7.3, 9.8)

test_that("the estimates are those of MASS, whose parameters ks_test recognises", {
  skip_if_not_installed("MASS")
  set.seed(1)
  samples <- list(gamma = rgamma(80, 0.6), pois = rpois(80, 4), geom = rgeom(80, 0.2), nbinom = rnbinom(80, 2, 0.3))
  theirs <- c(gamma = "gamma", pois = "poisson", geom = "geometric", nbinom = "negative binomial")
  for (family in names(samples)) {
    x <- samples[[family]]
    ours <- expect_silent(ks_fit(x, family))
    fit <- suppressWarnings(MASS::fitdistr(x, theirs[[family]]))
    expect_equal(coef(ours), coef(fit), tolerance = 1e-3)
    expect_equal(c(AIC(ours), BIC(ours)), c(AIC(fit), BIC(fit)), tolerance = 1e-6)
    expect_identical(do.call(ks_test, c(list(x, paste0("p", family)), coef(fit)))$p.value, ours$p.value)
  }
})

test_that("known parameters are held, in either of their forms", {
  x <- skewed
  expect_equal(coef(ks_fit(x, "gamma", shape = 3)), c(rate = 3 / mean(x)), tolerance = 1e-6)
  expect_equal(ks_fit(x, "gamma", scale = 2)$p.value, ks_fit(x, "gamma", rate = 0.5)$p.value, tolerance = 1e-5)
  expect_equal(coef(ks_fit(x, "norm", mean = 4)), c(sd = sqrt(mean((x - 4)^2))), tolerance = 1e-6)
  expect_identical(ks_test(x, "pnorm", mean(x))$p.value, ks_fit(x, "norm", sd = 1)$p.value)
  expect_equal(coef(ks_fit(discoveries, "binom", size = 12)), c(prob = 3.1 / 12))
})

# The bootstrap, written plainly: `fit` gives the distribution function of a sample's fit, and `draw` draws from that.
plain_p_value <- function(x, fit, draw, points, draws = 2000) {
  statistic <- function(sample) max(abs(ecdf(sample)(points) - fit(sample)(points)))
  mean(replicate(draws, statistic(draw())) >= statistic(x) - 1e-9)
}

test_that("the p-value of counts is that of a plain bootstrap", {
  set.seed(2)
  wide <- rgeom(60, 0.02)
  prob_of <- function(k) 1 / (1 + mean(k))
  cases <- list(
    list(discoveries, "pois", function(k) function(q) ppois(q, mean(k)), function() rpois(100, 3.1), 0:20),
    list(wide, "geom", function(k) function(q) pgeom(q, prob_of(k)), function() rgeom(60, prob_of(wide)), 0:600)
  )
  for (case in cases) {
    expected <- do.call(plain_p_value, case[-2])
    # This is four standard errors of the two simulations.
    expect_lt(abs(ks_fit(case[[1]], case[[2]])$p.value - expected), 4 * sqrt(expected / 2000 + expected^2 / 400))
  }
  expect_identical(ks_test(discoveries, "ppois", mean(discoveries))$p.value, ks_fit(discoveries, "pois")$p.value)
  expect_match(ks_fit(rep(c(0, 1, 9, 10), 50), "pois")$method, "upper bound")
})

test_that("rounded values are fitted by their cells", {
  set.seed(3)
  x <- round(rgamma(5000, 2, 1.5))
  for (resolution in list(NULL, 1)) {
    result <- ks_fit(x, "gamma", resolution = resolution)
    # These are four standard errors.
    expect_lt(max(abs(coef(result) / c(2, 1.5) - 1)), 0.12)
    expect_gt(result$p.value, 0.01)
  }
  expect_error(ks_fit(x, "gamma", resolution = 0), "end of the support")
})

test_that("the user's generator is left as it was", {
  set.seed(4, kind = "Knuth-TAOCP-2002")
  before <- .Random.seed
  p <- ks_fit(discoveries, "pois")$p.value
  expect_identical(.Random.seed, before)
  RNGkind("default")
  rm(.Random.seed, envir = globalenv())
  expect_identical(ks_fit(discoveries, "pois")$p.value, p)
  expect_false(exists(".Random.seed", globalenv()))
})

test_that("broom names the estimates", {
  skip_if_not_installed("broom")
  expect_named(broom::tidy(ks_fit(skewed, "gamma"))[1:4], c("shape", "rate", "statistic", "p.value"))
  expect_named(broom::tidy(ks_fit(skewed, "exp"))[1], "rate")
})

test_that("what cannot be fitted is refused with the cause", {
  expect_error(ks_fit(skewed, "normal"), "one of \"norm\"")
  expect_error(ks_fit(skewed, "gamma", 2), "must be named")
  expect_error(ks_fit(skewed, "exp", rate = 2), "nothing is left")
  expect_error(ks_fit(skewed, "pois"), "whole numbers")
  expect_error(ks_fit(skewed, "beta"), "outside the support")
  expect_error(ks_fit(skewed, "gamma", shape = -1), "known parameters")
  expect_error(ks_fit(skewed, "gamma", resolution = 0.4), "one grid")
  expect_error(ks_fit(discoveries, "binom"), "size = 10")
  expect_error(ks_fit(c(0, 1, 1, 0), "binom", size = 1), "too few cells")
  expect_error(ks_fit(c(2, 2, 2, 2), "pois"), "all the values are equal")
  expect_error(ks_fit(1:3, "gamma"), "too few values")
})
