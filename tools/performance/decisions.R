# Prints a line for each case: its name, its peer, and the seconds of both.
library(smirnov)
set.seed(1)

report <- function(name, peer, ours, theirs) {
  seconds <- function(call) system.time(call())[["elapsed"]]
  cat(name, peer, min(replicate(9, seconds(ours))), min(replicate(3, seconds(theirs))), sep = "\t", fill = 1000)
}

for (n in c(1000, 10000)) {
  x <- rnorm(n)
  report(
    paste("`ecdf_band` with equal levels,", format(n, big.mark = ","), "values"), "qqconf's exact search",
    function() ecdf_band(x, method = "equal-levels"),
    function() qqconf::get_bounds_two_sided(0.05, n, method = "search")
  )
}

bootstrap <- function(x, family, name) {
  fitted <- function(sample) as.list(suppressWarnings(MASS::fitdistr(sample, name))$estimate)
  at <- fitted(x)
  replicate(999, {
    draw <- do.call(paste0("r", family), c(length(x), at))
    max(abs(ecdf(draw)(draw) - do.call(paste0("p", family), c(list(draw), fitted(draw)))))
  })
}
samples <- list(gamma = rgamma(100, 3), nbinom = rnbinom(100, 3, 0.4))
for (family in names(samples)) {
  report(
    paste0("`ks_fit`, ", family, ", 100 values"), "A bootstrap of 999 `fitdistr` fits",
    function() ks_fit(samples[[family]], family),
    function() bootstrap(samples[[family]], family, sub("nbinom", "negative binomial", family))
  )
}
