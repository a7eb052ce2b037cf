"""The engine's columns, groups of rows, dates and decimal numbers."""
