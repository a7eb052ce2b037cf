"""Drafts outputs from a reporting event in CDISC's Analysis Results Standard (ARS) 1.0."""
