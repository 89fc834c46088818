"""The ice-based census: its stored table, the catalogue's part in it, and its fit."""
