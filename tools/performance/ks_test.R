# Prints a line for each case: its name, whether ks.test is exact there, and the seconds of ks_test and of ks.test.
library(smirnov)
set.seed(1)

# The two are timed in turn, so that a slow spell of the machine falls on both.
best_seconds <- function(samples, ...) {
  once <- function(test) {
    start <- Sys.time()
    suppressWarnings(for (pair in samples) test(pair[[1]], pair[[2]], ...))
    as.double(Sys.time() - start, units = "secs") / length(samples)
  }
  apply(replicate(15, c(once(ks_test), once(ks.test))), 1, min)
}

report <- function(name, draw, size, ...) {
  samples <- replicate(max(10, min(300, 1e5 %/% size)), draw(), simplify = FALSE)
  is_exact <- suppressWarnings(ks.test(samples[[1]][[1]], samples[[1]][[2]], ...)$exact)
  cat(name, if (is_exact) "yes" else "no", best_seconds(samples, ...), sep = "\t", fill = 1000)
}

counted <- function(n) format(n, big.mark = ",")
for (sizes in list(c(10, 12), c(90, 100), c(100, 101), c(1000, 1001), c(300, 1e4), c(6000, 1e4), c(9999, 1e4))) {
  report(paste(counted(sizes[1]), "and", counted(sizes[2])), function() lapply(sizes, rnorm), sizes[2])
}
unequal <- function(shift = 0, digits = 15) {
  function() list(round(rnorm(6000, shift), digits), round(rnorm(1e4), digits))
}
report("6,000 and 10,000, one-sided", unequal(), 1e4, alternative = "greater")
report("6,000 and 10,000, shifted by 0.1", unequal(shift = 0.1), 1e4)
report("6,000 and 10,000, rounded to 0.01", unequal(digits = 2), 1e4)
report("The same, shifted by 0.1", unequal(shift = 0.1, digits = 2), 1e4)
report("Rounded to 0.001, shifted by 0.3", unequal(shift = 0.3, digits = 3), 1e4)
for (size in c(20, 99, 100, 1e4)) {
  report(paste(counted(size), "against `pnorm`"), function() list(rnorm(size), "pnorm"), size)
}
for (size in c(100, 1e4)) {
  report(paste(counted(size), "against `pnorm`, rounded to 0.1"), function() list(round(rnorm(size), 1), "pnorm"), size)
}
report("100 against `pnorm`, with a mean and sd", function() list(rnorm(100, 5, 2), "pnorm"), 100, mean = 5, sd = 2)
