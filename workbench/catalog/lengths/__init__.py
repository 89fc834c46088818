"""Measure whales. Only pixels and readings are stored, so every length follows its calibration."""
