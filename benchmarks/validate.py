"""Compute docs/validation.md again: python -m benchmarks.validate"""

from pathlib import Path

from benchmarks.validation import beam, column, section, slab

HEAD = """# Validation

femrc beside the papers that it implements, exact solutions and other programs.
`python -m benchmarks.validate` computes every femrc figure here and writes this page."""

if __name__ == "__main__":
    parts = [HEAD, *(member.section().strip() for member in (slab, section, column, beam))]
    page = Path(__file__).parents[1] / "docs" / "validation.md"
    page.write_text("\n\n".join(parts) + "\n", encoding="utf-8")
    print(f"wrote {page.name}")
