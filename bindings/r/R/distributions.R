# The distributions of the one-sided and the two-sided statistic, with the conventions of R's own.

# Below this logarithm a probability is no longer a normal double, so its quantile cannot be found from it.
least_log <- log(.Machine$double.xmin)
# The two-sided statistic is at least 2^-54, so this many halvings of [0, 1] find it to the last bit.
halvings <- 110L
# R's generator gives 32 bits. A second value refines the first so many of them, as in R's own rnorm.
leading_bits <- 27

# Applies `compute(x, size)` to the recycled arguments. The result has the attributes of the longer one.
recycled <- function(x, size, compute) {
  is_number <- function(each) is.numeric(each) || is.logical(each)
  if (!is_number(x) || !is_number(size)) fail("non-numeric argument to mathematical function")
  if (length(x) == 0L) return(`attributes<-`(numeric(), attributes(x)))
  if (length(size) == 0L) return(numeric())
  len <- max(length(x), length(size))
  values <- rep_len(as.double(x), len)
  sizes <- nearly_whole(if (length(size) == 1L) as.double(size) else rep_len(as.double(size), len))
  result <- compute(values, sizes)
  if (anyNA(result) && any(is.na(result) & !is.na(values) & !is.na(sizes))) warning("NaNs produced", call. = FALSE)
  attributes(result) <- attributes(if (length(x) == len) x else size)
  result
}

evaluated <- function(name, is_two_sided, x, size) {
  recycled(x, size, function(values, sizes) .Call(c_evaluate, name, is_two_sided, values, sizes))
}

density_of <- function(is_two_sided, x, size, log) {
  evaluated(if (check_flag(log, "log")) "logpdf" else "pdf", is_two_sided, x, size)
}

probability_of <- function(is_two_sided, q, size, lower.tail, log.p) {
  name <- paste0(if (check_flag(log.p, "log.p")) "log", if (check_flag(lower.tail, "lower.tail")) "cdf" else "sf")
  evaluated(name, is_two_sided, q, size)
}

quantile_of <- function(is_two_sided, p, size, lower.tail, log.p) {
  log.p <- check_flag(log.p, "log.p")
  if (!check_flag(lower.tail, "lower.tail")) return(evaluated(if (log.p) "isf_log" else "isf", is_two_sided, p, size))
  if (!log.p) return(evaluated("ppf", is_two_sided, p, size))
  recycled(p, size, function(log_p, sizes) inverse_log_cdf(is_two_sided, log_p, rep_len(sizes, length(log_p))))
}

# The library has no inverse of log CDF. This one takes the smaller tail, and bisects where that has underflowed.
inverse_log_cdf <- function(is_two_sided, log_p, size) {
  at <- function(name, values, which) .Call(c_evaluate, name, is_two_sided, values, size[which])
  x <- at("ppf", exp(log_p), TRUE)
  upper <- which(log_p > -log(2))
  x[upper] <- at("isf", -expm1(log_p[upper]), upper)
  # The one-sided quantile is never above its probability, and so underflows with it.
  far <- which(is_two_sided & log_p < least_log & log_p > -Inf & !is.na(x))
  if (length(far) == 0L) return(x)
  low <- x[far] * 0
  high <- low + 1
  for (step in seq_len(halvings)) {
    middle <- (low + high) / 2
    is_reached <- at("logcdf", middle, far) >= log_p[far]
    high[is_reached] <- middle[is_reached]
    low[!is_reached] <- middle[!is_reached]
  }
  replace(x, far, high)
}

random_of <- function(is_two_sided, n, size) {
  if (length(n) == 1L && !isTRUE(is.numeric(n) && n >= 0 && n < Inf)) fail("'n' must be a number of values")
  count <- if (length(n) == 1L) floor(n) else length(n)
  if (length(size) == 0L) size <- NA
  draws <- matrix(stats::runif(2 * count), nrow = 2L)
  uniform <- (floor(2^leading_bits * draws[1L, ]) + draws[2L, ]) / 2^leading_bits
  sizes <- if (length(size) == 1L) as.vector(size) else rep_len(size, count)
  values <- suppressWarnings(evaluated("isf", is_two_sided, uniform, sizes))
  if (anyNA(values)) warning("NAs produced", call. = FALSE)
  values
}

dksone <- function(x, size, log = FALSE) density_of(FALSE, x, size, log)
pksone <- function(q, size, lower.tail = TRUE, log.p = FALSE) probability_of(FALSE, q, size, lower.tail, log.p)
qksone <- function(p, size, lower.tail = TRUE, log.p = FALSE) quantile_of(FALSE, p, size, lower.tail, log.p)
rksone <- function(n, size) random_of(FALSE, n, size)

dkstwo <- function(x, size, log = FALSE) density_of(TRUE, x, size, log)
pkstwo <- function(q, size, lower.tail = TRUE, log.p = FALSE) probability_of(TRUE, q, size, lower.tail, log.p)
qkstwo <- function(p, size, lower.tail = TRUE, log.p = FALSE) quantile_of(TRUE, p, size, lower.tail, log.p)
rkstwo <- function(n, size) random_of(TRUE, n, size)
