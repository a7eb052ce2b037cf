"""What a printed label means: one vocabulary for production files, programs and tables."""
