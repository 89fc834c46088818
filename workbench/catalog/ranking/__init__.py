"""The computer's part in matching. It orders candidates; it never joins or leaves out a whale."""
