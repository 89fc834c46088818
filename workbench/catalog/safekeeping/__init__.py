"""Backups, restoring, and mending what a check finds."""
