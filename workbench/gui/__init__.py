"""The window. Screens call the same functions as the command line."""
