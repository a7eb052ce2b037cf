"""From pages of rows, whatever their format, to tables with labelled cells."""
