"""The report: outline.py says what is in it, once; html.py and pdf.py lay that out."""
