"""What the summaries of all beam jobs say of the input and of the method's reach."""

from dataclasses import asdict
from typing import Any

from femrc.beam.model import BeamModel, bar_label, bar_size
from femrc.results import DesignValue, Table

ASSUMPTIONS = (
    "A simply supported rectangular beam under uniform load, with one layer of bottom bars and no top bars.",
    "The beam's own weight is added to the dead load.",
    "Bending uses the code's rectangular stress block. Shear is taken at the face of the support.",
    "Deflection is immediate, under all unfactored loads, with the effective moment of inertia.",
    "The formulas follow Rahmanian, Lucet and Tesfamariam (2014). Clause numbers are those of CSA A23.3-04, "
    "and were not checked against the standard itself.",
)
NOT_CHECKED = (
    "Stirrups: the shear check only shows that the web is large enough for stirrups to be designed.",
    "Long-term deflection from creep and shrinkage.",
    "Anchorage, laps, bearing, torsion, lateral stability, fire and the cover that durability needs.",
)
STIRRUP_NOTE = "Stirrups are not designed, and long-term deflection is not checked."


def section_text(beam: BeamModel) -> str:
    return f"{beam.width:g} × {beam.depth:g} mm with {bar_label(beam.bar, beam.bar_count)}"


def design_values(beam: BeamModel) -> list[DesignValue]:
    diameter, area = bar_size(beam.bar)
    return [
        *beam.materials.design_values(),
        DesignValue("bar_diameter", diameter, "mm", bar_label(beam.bar)),
        DesignValue("bar_area", area, "mm²", bar_label(beam.bar)),
        DesignValue("stirrup_diameter", bar_size(beam.stirrup)[0], "mm", bar_label(beam.stirrup)),
    ]


def input_tables(beam: BeamModel) -> list[Table]:
    rows: list[tuple[str, Any, str]] = [
        ("span", beam.span, "m"),
        ("clear span", beam.clear_span or beam.span, "m"),
        ("dead load, without self-weight", beam.dead, "kN/m"),
        ("live load", beam.live, "kN/m"),
        ("unit weight", beam.unit_weight, "kN/m³"),
        ("width", beam.width, "mm"),
        ("depth", beam.depth, "mm"),
        ("number of bars", beam.bar_count, ""),
        ("bar", bar_label(beam.bar), ""),
        ("stirrup", bar_label(beam.stirrup), ""),
        ("cover to the stirrups", beam.cover, "mm"),
        ("largest aggregate", beam.aggregate, "mm"),
        ("exposure", beam.exposure, ""),
        ("greatest deflection", f"span / {beam.span_to_deflection:g}", ""),
    ]
    tables = [Table("Beam", ("item", "value", "unit"), [row for row in rows if row[1] is not None])]
    if space := beam.space:
        ranges = [
            ("width (mm)", *space.width),
            ("depth (mm)", *space.depth),
            ("depth to width", *space.depth_to_width),
            ("number of bars", *space.bar_count),
        ]
        tables.append(Table(f"Sizes, in steps of {space.step:g} mm", ("item", "least", "greatest"), ranges))
    if beam.cost:
        prices = zip(asdict(beam.cost).items(), ("m³", "m³", "m²"), strict=True)
        tables.append(Table("Prices", ("item", "price", "per"), [(*price, per) for price, per in prices]))
    return tables
