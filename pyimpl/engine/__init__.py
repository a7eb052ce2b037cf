"""Computes a study: its datasets, and each output by a method or a user's program."""
