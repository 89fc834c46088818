"""The stock assessment: its choices, its inputs, and one run of it."""
