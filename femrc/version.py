"""The release number, and the number of the model and result file format."""

VERSION = "0.1.0"
FORMAT = 1
