"""The Bayesian stock assessment of Punt (2006)."""
