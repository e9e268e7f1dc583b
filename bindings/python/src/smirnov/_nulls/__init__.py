"""The distributions that a sample is tested against, and the tests against each kind."""
