"""The fit of a family to a sample, and the two ways to its p-value: the law from its scores, and a simulation."""
