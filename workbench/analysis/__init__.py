"""From a catalogue, through the estimators, to the report."""
