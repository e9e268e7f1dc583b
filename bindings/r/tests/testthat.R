library(smirnov)

# testthat is only suggested, and for a new version of R it may not have been built yet.
if (requireNamespace("testthat", quietly = TRUE)) testthat::test_check("smirnov")
