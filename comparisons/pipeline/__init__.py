"""The stages of a run, in order. It uses the engines, the comparison and the diagnosis."""
