"""Offline packets in the window: the curator's side, and the recipient's."""
