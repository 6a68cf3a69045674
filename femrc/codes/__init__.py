"""Design codes, as values that are passed in. A new code is one module and one entry in CODES."""

from femrc.codes.base import Code
from femrc.codes.ec2 import Eurocode2
from femrc.codes.nbr6118 import Nbr6118
from femrc.errors import InputError, suggestion

__all__ = ["BEAM_CODE", "CODES", "Code", "find_code"]

CODES: dict[str, Code] = {code.name: code for code in (Eurocode2(), Nbr6118(), Code())}
BEAM_CODE = "csa-a23.3"


def find_code(code: str | Code) -> Code:
    """The code for sections, columns and slabs that has this name."""
    if isinstance(code, Code):
        return code
    name = str(code).strip().casefold()
    if name == BEAM_CODE:
        raise InputError(f'code "{BEAM_CODE}" is for beams only. Use one of: {", ".join(CODES)}')
    if name not in CODES:
        raise InputError(f"unknown code '{code}'. {suggestion(name, CODES)}")
    return CODES[name]
