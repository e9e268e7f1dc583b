"""The public tests. Each reads its input, computes and returns, in that order."""
