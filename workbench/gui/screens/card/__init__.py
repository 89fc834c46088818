"""The Camera card screen: go through a flight's frames pass by pass, and crop each whale."""

from workbench.gui.screens.card.screen import CardScreen

__all__ = ["CardScreen"]
