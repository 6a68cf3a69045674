"""`femrc beam`."""

from cyclopts import App

from femrc.cli.common import SUMMARY_ONLY, ModelFile, Output, execute

app = App(name="beam", help="Checks and least-cost designs of simply supported beams, to CSA A23.3.")


@app.command
def check(file: ModelFile, /, *, output: Output = SUMMARY_ONLY) -> int:
    """Check bending, steel limits, the web's shear limit, deflection, cracking and bar spacing."""
    return execute("beam", "check", file, output)


@app.command
def design(file: ModelFile, /, *, output: Output = SUMMARY_ONLY) -> int:
    """Find the cheapest width, depth and number of bars, by trying them all."""
    return execute("beam", "design", file, output)


@app.command
def sensitivity(file: ModelFile, /, *, output: Output = SUMMARY_ONLY) -> int:
    """Rank strengths, bar size and prices by their effect on the least cost."""
    return execute("beam", "sensitivity", file, output)
