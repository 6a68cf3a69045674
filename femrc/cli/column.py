"""`femrc column`."""

from typing import Literal

from cyclopts import App

from femrc.cli.common import SUMMARY_ONLY, ModelFile, Output, execute

app = App(name="column", help="Ultimate loads and least-cost designs of slender columns.")


@app.command
def check(file: ModelFile, /, *, output: Output = SUMMARY_ONLY) -> int:
    """Find each load case's ultimate load factor, with second-order effects, and check the code's rules."""
    return execute("column", "check", file, output)


@app.command
def design(
    file: ModelFile,
    /,
    *,
    method: Literal["exact", "genetic"] = "exact",
    seed: int = 0,
    penalty: Literal["adaptive", "death"] = "adaptive",
    output: Output = SUMMARY_ONLY,
) -> int:
    """Find the cheapest rectangular column that passes the check. --out writes it as design.toml.

    Parameters
    ----------
    method
        The exact search proves its answer. The genetic algorithm may miss it by a few percent.
    seed
        The genetic algorithm's seed. The same seed gives the same answer.
    penalty
        How the genetic algorithm treats a column that fails.
    """
    return execute("column", "design", file, output, method=method, seed=seed, penalty=penalty)
