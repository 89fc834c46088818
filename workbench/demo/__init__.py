"""A simulated catalogue with a known truth, for trying the workbench."""
