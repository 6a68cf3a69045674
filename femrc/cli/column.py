"""`femrc column`."""

from cyclopts import App

app = App(name="column")
