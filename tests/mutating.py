"""Seeded damage to model files, tables, drawings and meshes."""

import copy
import io
import math
import random
import re
import tomllib
import zipfile

import tomli_w

VALUES = [
    *(0, -1, 1, 2, 0.5, 1e-9, 5e-324, 1e9, 1e200, -1e200, 2**63 - 1, math.nan, math.inf, True),
    *("", "x", "0", "outline", "code", "1,5", "3 kN", "2 in", "1e400 mm", "\0", "..", "$a$ <b>"),
    *([], [0], [0, 0], [1, 2, 3], [1e200, -1e200], ["a", "b"], [[]], [[0, 0]], [[0, 0], [0, 0], [0, 0]]),
    *([[0, 0], [1, 1], [1, 0], [0, 1]], [[[0, 0]]], {}, {"diameter": 0}, [{}]),
]
WORDS = [
    *(b"", b"0", b"-1", b"1", b"2", b"3", b"15", b"1.5", b"1,234", b"1e-300", b"1e308", b"nan", b"inf"),
    *(b"999999999999", b"9" * 30, b"x", b'"', b"\n", b";", b"\0", b"\xff"),
]


def _places(node):
    """Every container in a TOML tree, with each of its keys."""
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from _places(node[key])


def mutate_values(data: bytes, dice: random.Random) -> bytes:
    """Valid TOML in which one or two values are replaced, scaled, swapped, repeated or dropped."""
    tree = tomllib.loads(data.decode())
    for _ in range(dice.choice([1, 1, 2])):
        places = list(_places(tree))
        (node, key), (other, other_key) = dice.choice(places), dice.choice(places)
        roll = dice.random()
        if roll < 0.12:
            del node[key]
        elif roll < 0.2:
            node[key] = copy.deepcopy(other[other_key])
        elif roll < 0.26 and isinstance(node, list):
            node.append(copy.deepcopy(node[key]))
        elif roll < 0.55 and type(node[key]) in (int, float):
            node[key] *= dice.choice([-1, 0.001, 0.3, 1 + 1e-9, 3, 1000])
        else:
            node[key] = copy.deepcopy(dice.choice(VALUES))
    return tomli_w.dumps(tree).encode()


def mutate_bytes(data: bytes, dice: random.Random, start: int = 0) -> bytes:
    """The file with a word replaced, a line dropped, repeated or moved, bytes changed, or its end lost."""
    head, body = data[:start], data[start:]
    lines, roll = body.splitlines(keepends=True), dice.random()
    line = dice.randrange(len(lines))
    if roll < 0.55:
        word = dice.choice(list(re.finditer(rb"[\w.+-]+", body)))
        return head + body[: word.start()] + dice.choice(WORDS) + body[word.end() :]
    if roll < 0.8:
        moved = lines[line] if roll < 0.62 else lines.pop(line)
        lines.insert(dice.randint(0, len(lines)), moved if roll < 0.7 else b"")
        return head + b"".join(lines)
    place = dice.randrange(len(body))
    return head + body[:place] + (dice.randbytes(2) + body[place + 2 :] if roll < 0.93 else b"")


def mutate_archive(data: bytes, dice: random.Random) -> bytes:
    """A sound zip file with damage to one of a workbook's parts."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        victim = dice.choice(["xl/worksheets/sheet1.xml"] * len(source.namelist()) + source.namelist())
        for name in source.namelist():
            target.writestr(
                name, mutate_bytes(source.read(name), dice) if name == victim else source.read(name)
            )
    return stream.getvalue()
