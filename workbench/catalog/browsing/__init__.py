"""Search, filter and sort the images of a catalogue."""
