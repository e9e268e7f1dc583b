"""Pictures. `plot` reads the call, `references` runs the test, `placement` sets the scale, and `drawing` draws."""
