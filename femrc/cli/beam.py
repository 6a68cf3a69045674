"""`femrc beam`."""

from cyclopts import App

app = App(name="beam")
