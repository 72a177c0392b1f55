"""Operational availability verdicts from maintenance and operating logs."""
