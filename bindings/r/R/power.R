# Power and sample sizes: exact for one sample, and simulated by the library for two.

ks_power <- function(n, null, truth, sig.level = 0.05, alternative = c("two.sided", "less", "greater")) {
  sizes <- checked_sizes(n, "n")
  null <- tested_null(function_named(null, "null", parent.frame()), list(), max(sizes, 1))
  truth <- null_of(function_named(truth, "truth", parent.frame()))
  alpha <- checked_probability(sig.level, "sig.level")
  side <- side_of(alternative)
  `attributes<-`(vapply(sizes, function(size) .Call(c_power, size, null, truth, alpha, side), 0), attributes(n))
}

ks_sample_size <- function(null, truth, power = 0.8, sig.level = 0.05,
                           alternative = c("two.sided", "less", "greater")) {
  null <- function_named(null, "null", parent.frame())
  size <- .Call(
    c_sample_size, tested_null(null, list(), 1), null_of(function_named(truth, "truth", parent.frame())),
    checked_probability(power, "power"), checked_probability(sig.level, "sig.level"), side_of(alternative)
  )
  # Whether an ecdf is as good as known depends on the size.
  tested_null(null, list(), size)
  size
}

checked_seed <- function(seed) {
  if (!is.numeric(seed) || length(seed) != 1L || !isTRUE(abs(seed) <= 2^53)) fail("'seed' must be a whole number")
  as.double(seed)
}

ks_2samp_power <- function(m, n, first, second, sig.level = 0.05, alternative = c("two.sided", "less", "greater"),
                           B = 10000, seed = 0) {
  settings <- list(
    null_of(function_named(first, "first", parent.frame())), null_of(function_named(second, "second", parent.frame())),
    checked_probability(sig.level, "sig.level"), side_of(alternative), checked_sizes(B, "B", is_one = TRUE),
    checked_seed(seed)
  )
  power <- function(m, n) do.call(.Call, c(list(c_two_sample_power, m, n), settings))
  as.double(mapply(power, checked_sizes(m, "m"), checked_sizes(n, "n")))
}

ks_2samp_sample_size <- function(first, second, power = 0.8, ratio = 1, sig.level = 0.05,
                                 alternative = c("two.sided", "less", "greater"), seed = 0) {
  if (!is.numeric(ratio) || length(ratio) != 1L) fail("'ratio' must be a positive number")
  sizes <- .Call(
    c_two_sample_sizes, null_of(function_named(first, "first", parent.frame())),
    null_of(function_named(second, "second", parent.frame())), checked_probability(power, "power"),
    checked_probability(sig.level, "sig.level"), ratio, side_of(alternative), checked_seed(seed)
  )
  c(m = sizes[1L], n = sizes[2L])
}
