"""The ice-based census of Zeh and Punt (2005): from N4 and P4 to abundance and its trend."""
