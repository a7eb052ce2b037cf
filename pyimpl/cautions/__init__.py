"""Finds what two engines that follow one plan would both get wrong. See docs/cautions.md."""
