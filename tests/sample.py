"""The file of the `sound` fixture, for tests to damage: 60 data blocks, with index and Bloom blocks among them."""

import re

import craft
from corpus import Cell

ROWS = [b"row%04d" % number for number in range(600)]
CELLS = [Cell(row, b"cf", b"q", 1, "Put", row * 10) for row in ROWS]
FLAGS = ["--block-size=1000", "--index-block-size=300", "--bloom-block-size=128"]


def blocks_of(content, magic=b"DATABLK*"):
    return [block for block in craft.blocks(content) if block.magic == magic]


def rows_in(block):
    return sorted(set(re.findall(rb"row\d{4}", block.body)))
