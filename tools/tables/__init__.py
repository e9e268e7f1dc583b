"""The generator of the `tables` folders of src. docs/method.md derives what the tables hold."""
