"""What a catalogue stores: its tables, their migrations, and how its database is opened."""
