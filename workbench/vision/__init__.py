"""Pixels: reading pictures. Nothing here knows of a catalogue."""
