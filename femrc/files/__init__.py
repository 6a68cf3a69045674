"""Model files and load tables to objects; results to JSON, CSV and VTU."""
