"""`explain` and `trace`: a plan in words, and the records behind a cell. See docs/review.md."""
