"""The generator of src/tables. docs/method.md derives what the tables hold."""
