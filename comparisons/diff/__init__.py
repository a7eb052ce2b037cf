"""Compare two datasets, or two folders of them, as PROC COMPARE does. The library is `frames`."""
