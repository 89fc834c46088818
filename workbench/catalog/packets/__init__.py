"""Work that is sent out in one file, done offline, and returned in another."""
