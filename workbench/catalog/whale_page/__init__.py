"""Everything that the catalogue knows of one whale."""
