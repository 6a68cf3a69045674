"""`femrc new`."""

from cyclopts import App

app = App(name="new")
