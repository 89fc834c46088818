"""What people do to a catalogue: one function an action, each through the gate of gate.py."""
