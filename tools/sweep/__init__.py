"""The library's error at random points, and a search for its worst."""
