"""One reader for each file format. Each returns the pages of `grid`."""
