LEAST_SIZES: dict[tuple[str | None, tuple[str, ...]], int] = {("gamma", ("a", "scale")): 4}
