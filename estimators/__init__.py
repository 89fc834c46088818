"""The statistics of photo-identification: arrays and small dataclasses in, frozen results out.

Nothing here opens a file, a database or a window. docs/library.md lists the public names.
"""
