"""Builds and takes apart write-ahead logs, and the metadata of old roots, with none of the code under test."""

import hashlib
import struct
import subprocess

import craft
from corpus import Cell
from model import TYPES

EPOCH = 1_700_000_000_000
HEADER = b"PWAL" + craft.delimited(craft.message((1, 0), (4, "ProtobufLogWriter")))
TRAILER = b"\0\0\0\0LAWP"
LOG = "root/WALs/host,1,1/host%2C1%2C1.1700000000000"


def put(row, value=b"v", timestamp=1, family=b"cf"):
    return Cell(row, family, b"q", timestamp, "Put", value)


def cell(cell):
    flat = craft.key(cell.row, cell.qualifier, cell.timestamp, TYPES[cell.type], cell.family)
    content = craft.pair(flat, cell.value)[1]
    return struct.pack(">I", len(content)) + content


def entry(region, sequence_id, cells, write_time=EPOCH, table="t"):
    """`region` is its name, or the folder of one of its families."""
    name = region if isinstance(region, str) else region.parent.name
    key = craft.message((1, name), (2, table), (3, sequence_id), (4, write_time), (7, len(cells)))
    return craft.delimited(key) + b"".join(map(cell, cells))


def log(entries, closed=False):
    return HEADER + b"".join(entries) + TRAILER * closed


def encrypted_log(master_key, region, cells):
    """One entry, under the master key itself as the log's key."""

    def seal(plain):
        words = ["openssl", "enc", "-aes-128-ctr", "-K", master_key.hex(), "-iv", "00" * 16]
        return subprocess.run(words, input=plain, capture_output=True, check=True).stdout

    def sealed_cell(cell):
        lengths = [12 + sum(map(len, cell[:3])), len(cell.value), 0]
        parts = [*map(craft.varint, lengths), *map(craft.delimited, cell[:3]), struct.pack(">qB", cell.timestamp, 4)]
        return craft.delimited(bytes(16)) + craft.delimited(seal(b"".join(parts) + cell.value))

    wrapped = craft.message(
        (1, "AES"), (2, 16), (3, seal(master_key)), (4, bytes(16)), (5, hashlib.md5(master_key).digest())
    )
    key = craft.message((1, region), (2, "t"), (3, 5), (4, EPOCH), (7, len(cells)))
    header = craft.message((2, craft.delimited(wrapped)))
    return b"PWAL" + craft.delimited(header) + craft.delimited(key) + b"".join(map(sealed_cell, cells))


def store_file(family, name, cells, sequence_id):
    """A flush of `cells`, which must be in order."""
    stored = [craft.pair(craft.key(c.row, c.qualifier, c.timestamp, TYPES[c.type], c.family), c.value) for c in cells]
    (family / name).write_bytes(craft.plain_file(stored, info={"MAX_SEQ_ID_KEY": struct.pack(">q", sequence_id)}))


def vbytes(content):
    return craft.vint(len(content)) + content


def old_attributes(pairs):
    texts = [text.encode() for pair in pairs.items() for text in pair]
    return struct.pack(">I", len(pairs)) + b"".join(struct.pack(">I", len(text)) + text for text in texts)


def old_schema(name, rules):
    """With the one family cf."""
    family = b"\x08" + vbytes(b"cf") + old_attributes(rules)
    return struct.pack(">I", 5) + vbytes(name.encode()) + b"\0\0" + old_attributes({}) + struct.pack(">I", 1) + family


def old_region_info(name, start, end, number, schema=None):
    """As HBase 0.90 writes it if there is a `schema`, and else as 0.92 does."""
    middle = vbytes(end) + b"\0" + struct.pack(">q", number) + vbytes(b"name") + b"\0" + vbytes(start)
    return (b"\0" if schema else b"\1") + middle + (schema or vbytes(name.encode())) + bytes(4) + b"\n\n{NAME => ...}"


def old_reference(row, top):
    return bytes([top]) + vbytes(craft.key(row, b"", craft.LATEST, 255, b""))


def old_log(region, table, entries):
    """A SequenceFile of (sequence id, cells), with the keys of HBase 0.90."""
    package = b"org.apache.hadoop.hbase.regionserver.wal."
    content = b"SEQ\6" + vbytes(package + b"HLogKey") + vbytes(package + b"WALEdit") + bytes(6) + b"sixteen bytes..."
    for sequence_id, cells in entries:
        key = vbytes(region.encode()) + vbytes(table.encode()) + struct.pack(">qqB", sequence_id, EPOCH, 0)
        value = struct.pack(">iI", -1, len(cells)) + b"".join(map(cell, cells)) + bytes(4)
        content += struct.pack(">II", len(key) + len(value), len(key)) + key + value
    return content
