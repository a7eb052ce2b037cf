"""`sap-parity init`: drafts a plan from a folder of data."""
