"""Lengths from photographs, and the population's length structure (Koski et al. 2006)."""
