"""`femrc section`."""

from cyclopts import App

app = App(name="section")
