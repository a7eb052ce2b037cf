"""Drafts outputs from the analysis results metadata of define.xml."""
