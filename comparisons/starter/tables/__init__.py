"""Drafts outputs from delivered tables. It sees their titles and labels, and never a number."""
