"""With cache=0 a get decompresses its block only as far as its row. The answers must not change."""

from random import Random

import pytest

import craft
import model
from corpus import FILES, Cell, parse_cells
from programs import argument, create, hfile, refusal, scan

ENCODINGS = ["none", "prefix", "diff", "fast_diff", "row_index_v1"]


def get(path, rows, cache="0"):
    names = "\n".join(argument(row) for row in rows).encode()
    return parse_cells(hfile("get", f"-ocache={cache}", path, "--rows=-", "--format=jsonl", input=names, status=(0, 1)))


def uneven_cells(random):
    """Most are small. Some keys and values are larger than what a get keeps ready ahead of its decoder."""
    sizes = [0, 1, 5, 20, 20, 20, 20, 127, 128, 300] * 8 + [2000, 2050, 3100, 9000]
    for row in range(400):
        for column in range(random.choice([1, 1, 3, 30])):
            qualifier, value = (bytes(random.choices(b"abc\0", k=random.choice(sizes))) for _ in range(2))
            qualifier = b"%02d" % column + (qualifier if random.random() < 0.2 else b"")
            yield Cell(b"%05d" % (2 * row), b"cf", qualifier, random.choice([1, 1, 1 << 40]), "Put", value)


@pytest.mark.parametrize("encoding", ENCODINGS)
@pytest.mark.parametrize("codec", ["snappy", "lz4"])
def test_every_row_and_every_gap(tmp_path, codec, encoding):
    random = Random(codec + encoding)
    cells = model.in_order(uneven_cells(random))
    path = create(tmp_path / "out", cells, f"--compression={codec}", f"--encoding={encoding}", "--bloom=none")
    rows = [b"%05d" % row for row in random.sample(range(801), 801)]
    place = {row: number for number, row in enumerate(rows)}
    assert get(path, rows) == sorted(cells, key=lambda cell: place[cell.row])


@pytest.mark.parametrize("path", [*FILES.glob("*snappy*.hfile"), *FILES.glob("*lz4*.hfile")], ids=lambda p: p.stem)
def test_files_of_hbases(path):
    rows = sorted({cell.row for cell in scan(path)})
    cells = get(path, rows, cache="256M")
    assert cells and get(path, rows) == cells


def test_damage_after_the_row_is_still_seen(tmp_path):
    path = create(tmp_path / "out", model.in_order(uneven_cells(Random(1))), "--compression=snappy")
    content = path.read_bytes()
    path.write_bytes(craft.flip(content, len(craft.blocks(content)[0].body)))
    assert "checksum" in refusal("get", "-ocache=0", path, "00000")
