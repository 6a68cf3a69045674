"""femrc's beams beside the paper of Rahmanian, Lucet and Tesfamariam (2014)."""

from pathlib import Path

import femrc

EXAMPLE = Path(__file__).parents[2] / "examples" / "beams" / "rahmanian.toml"


def section() -> str:
    beam = femrc.read_beam(EXAMPLE)
    result = femrc.beam.design(beam)
    best, checks = result.check.beam, {check.name: check for check in result.checks}
    figures = [
        ("Candidates", "3,150", f"{result.candidates:,}"),
        ("Feasible candidates", "874", f"{result.feasible}"),
        ("Width × depth, mm", "300 × 500", f"{best.width:g} × {best.depth:g}"),
        ("Steel, mm²", "1500", f"{result.check.steel_area:.0f}"),
        ("Cost per m", "1.98", f"{result.cost:.3f}"),
        ("Factored moment, kN·m", "189.6", f"{checks['moment'].demand:.1f}"),
        ("Moment resistance, kN·m", "194.7", f"{checks['moment'].limit:.1f}"),
        ("Least steel, mm²", "375", f"{checks['minimum steel'].demand:.0f}"),
        ("Most steel, mm²", "2251", f"{checks['maximum steel'].limit:.0f}"),
        ("Factored shear, kN", "129", f"{checks['shear'].demand:.1f}"),
        ("Shear limit, kN", "489", f"{checks['shear'].limit:.0f}"),
        ("Deflection, mm", "10.3", f"{checks['deflection'].demand:.1f}"),
        ("Deflection limit, mm", "20.8", f"{checks['deflection'].limit:.1f}"),
        ("Crack control parameter, N/mm", "20027", f"{checks['crack control'].demand:.0f}"),
    ]
    levels = femrc.beam.sensitivity(beam).levels
    printed = {
        "concrete_cost": ("Price of concrete", "0.52, 0.58, 0.63"),
        "steel_cost": ("Price of steel", "positive"),
        "fyk": ("Steel strength", "about -0.1, -0.1, -0.4"),
        "fck": ("Concrete strength", "about -0.1 at the two lower loads"),
        "bar": ("Bar diameter", "negative, and second in size at the highest load"),
    }
    correlations = [
        (label, paper, ", ".join(f"{level.correlations[name]:.2f}" for level in levels))
        for name, (label, paper) in printed.items()
    ]
    return f"""## Beams

The example of Rahmanian, Lucet and Tesfamariam (2014), in `examples/beams/rahmanian.toml`.

{_table("Quantity", figures)}

The paper's shear leaves out the beam's own weight. Its input sheet limits deflection to the clear span over
240, which is 19.2 mm, but its result uses the full span, as femrc does.

Spearman's rank correlation with the least cost, at three levels of load:

{_table("Input", correlations)}

The paper gives the range of each input and the three moments (187, 458 and 743 kN·m), but neither its steps
nor its loads. femrc assumes even steps and 1, 2.5 and 4 times the example's loads, so the figures agree only
roughly, and the price of steel stays ahead of the bar diameter.
"""


def _table(subject: str, rows: list[tuple[str, str, str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [(subject, "Paper", "femrc"), ("---",) * 3, *rows])


if __name__ == "__main__":
    print(section())
