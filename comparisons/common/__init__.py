"""What every part of the harness uses: errors, files, text and an engine's results."""
