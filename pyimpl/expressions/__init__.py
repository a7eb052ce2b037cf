"""Evaluates a plan's expressions over a frame."""
