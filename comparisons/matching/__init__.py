"""Ties each number of a delivered table to one of our results, by its labels alone.

    printed.py   the numbers of a table, each with its labels
    phrases.py   what those labels can mean, in the words of vocabulary.py
    results.py   the one result that they name
    match.py     a whole table against the outputs that serve it

Nothing here compares a printed value with ours. See docs/tables.md.
"""
