"""Builds and takes apart files with none of the code under test, for what no real writer here will make."""

import hashlib
import struct
import zlib
from typing import NamedTuple

KEY_COMPARATOR = b"org.apache.hadoop.hbase.KeyValue$KeyComparator"
HUDI_COMPARATOR = b"org.apache.hudi.io.storage.HoodieHBaseKVComparator"
HEADER = struct.Struct(">8sIIqBII")
LATEST = 2**63 - 1
TABLES = "root/data/default"
TABLE = f"{TABLES}/t"


def varint(number):
    number &= 2**64 - 1
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + varint(number >> 7)


def vint(number):
    """Hadoop's, for numbers that are not negative."""
    width = (number.bit_length() + 7) // 8
    return bytes([number]) if number < 128 else bytes([0x90 - width]) + number.to_bytes(width, "big")


def message(*fields):
    """Protocol Buffers, from (number, value) pairs. A value of None is left out."""

    def field(number, value):
        if isinstance(value, int):
            return varint(number << 3) + varint(value)
        value = value.encode() if isinstance(value, str) else value
        return varint(number << 3 | 2) + delimited(value)

    return b"".join(field(number, value) for number, value in fields if value is not None)


def delimited(content):
    return varint(len(content)) + content


def key(row, qualifier=b"q", timestamp=1, kind=4, family=b"cf"):
    return (
        struct.pack(">H", len(row))
        + row
        + bytes([len(family)])
        + family
        + qualifier
        + struct.pack(">qB", timestamp, kind)
    )


def pair(flat_key, value, tail=b""):
    """A cell as (key, its bytes in a block)."""
    return flat_key, struct.pack(">II", len(flat_key), len(value)) + flat_key + value + tail


def cell(row, qualifier, timestamp, value, tags=None):
    packed = b"".join(struct.pack(">HB", len(tag) + 1, kind) + tag for kind, tag in tags or [])
    return pair(key(row, qualifier, timestamp), value, b"" if tags is None else struct.pack(">H", len(packed)) + packed)


def block(magic, body, previous=-1, plain_size=None, checksums=True):
    """With CRC32; or with none, and no room for them, as Hudi once wrote."""
    size, chunk = HEADER.size + len(body), 16384 if checksums else 0
    slots = -(-size // chunk) if checksums else 0
    plain_size = len(body) if plain_size is None else plain_size
    data = HEADER.pack(magic, len(body) + 4 * slots, plain_size, previous, checksums, chunk, size) + body
    return data + b"".join(struct.pack(">I", zlib.crc32(data[i * chunk : (i + 1) * chunk])) for i in range(slots))


def entry(offset, size, flat_key, length=vint):
    return struct.pack(">QI", offset, size) + length(len(flat_key)) + flat_key


def finish(body, root, count, *, info=None, checksums=True, trailer=None):
    """Adds root indexes, file info and a version 3 trailer, whose fields `trailer` overrides by number."""
    root_offset = len(body)
    body += block(b"IDXROOT2", root, checksums=checksums)
    body += block(b"IDXROOT2", b"", root_offset, checksums=checksums)
    entries = message(*((1, message((1, name), (2, value))) for name, value in (info or {}).items()))
    fields = {1: len(body), 2: root_offset, 5: count, 6: 0, 7: 0, 8: 1, 9: 0, 10: 0, 11: KEY_COMPARATOR, 12: 2} | (
        trailer or {}
    )
    body += block(b"FILEINF2", b"PBUF" + delimited(entries), checksums=checksums)
    return body + (b'TRABLK"$' + delimited(message(*fields.items()))).ljust(4092, b"\0") + b"\3\0\0\3"


def plain_file(cells, *, per_block=1000, tags=False, index_key=bytes, length=vint, own_offsets=False, **rest):
    body, root, previous = b"", [], -1
    for first in range(0, len(cells), per_block):
        content = b"".join(stored for _, stored in cells[first : first + per_block])
        packed = block(
            b"DATABLK*", content, len(body) if own_offsets else previous, checksums=rest.get("checksums", True)
        )
        root.append(entry(len(body), len(packed), index_key(cells[first][0]), length))
        previous, body = len(body), body + packed
    if tags:
        rest["info"] = {"hfile.MAX_TAGS_LEN": b"\0\0\1\0"}
    rest["trailer"] = {7: len(cells), 10: previous} | rest.get("trailer", {})
    return finish(body, b"".join(root), len(root), **rest)


def hudi_file(records, *, row_keys=False, tail=b"", **rest):
    def flat(row):
        return struct.pack(">H", len(row)) + row if row_keys else key(row, b"", LATEST, family=b"")

    rest["trailer"] = {11: HUDI_COMPARATOR} | rest.get("trailer", {})
    return plain_file([pair(flat(row), value, tail) for row, value in records], checksums=False, **rest)


def hudi_log_block(kind, content, headers=("2024",)):
    """The headers are the instant, and then the one that is rolled back."""
    pairs = b"".join(struct.pack(">II", number, len(text)) + text.encode() for number, text in enumerate(headers))
    body = struct.pack(">III", 1, kind, len(headers)) + pairs + struct.pack(">Q", len(content)) + content + bytes(4)
    return b"#HUDI#" + struct.pack(">Q", len(body) + 8) + body + struct.pack(">Q", len(body) + 14)


def hudi_log(contents):
    """A log block for each HFile, and a delete block for each None."""
    return b"".join(
        hudi_log_block(4, each) if each is not None else hudi_log_block(1, b"deleted keys") for each in contents
    )


class Block(NamedTuple):
    offset: int
    size: int
    magic: bytes
    plain_size: int
    body: bytes

    @property
    def is_data(self):
        return self.magic.startswith(b"DATABLK")


def blocks(content, header_size=HEADER.size):
    found, offset = [], 0
    while not content.startswith(b"TRABLK", offset):
        magic, size, plain_size, *_, data_size = HEADER.unpack_from(content, offset)
        end = data_size if header_size == HEADER.size else header_size + size
        found.append(Block(offset, header_size + size, magic, plain_size, content[offset + header_size : offset + end]))
        offset += header_size + size
    return found


def overwrite(content, offset, replacement):
    return content[:offset] + replacement + content[offset + len(replacement) :]


def flip(content, offset, bit=0):
    return overwrite(content, offset, bytes([content[offset] ^ 1 << bit]))


def table_name(name):
    return message((1, "default"), (2, name))


def schema(name, families):
    def family(family_name, rules):
        return message((1, family_name), *((2, message((1, rule), (2, value))) for rule, value in rules.items()))

    return message((1, table_name(name)), *((3, family(*item)) for item in families.items()))


def region_info(name, start, end, number):
    return message((1, number), (2, table_name(name)), (3, start), (4, end))


def region_info_file(*region):
    return b"PBUF" + delimited(region_info(*region))


def region_name(name, start, number):
    return hashlib.md5(b"%s,%s,%d" % (name.encode(), start, number)).hexdigest()


def reference(row, top):
    return message((1, key(row, b"", LATEST, 255, b"")), (2, int(not top)))


def file_list(names, timestamp=1):
    content = message((1, timestamp), *((2, message((1, name), (2, 0))) for name in names))
    return struct.pack(">I", len(content)) + content + struct.pack(">I", zlib.crc32(content))


def manifest(name, regions):
    """Each region is (start, end, {family: [(file name, reference or None)]})."""

    def family(family_name, files):
        return message((1, family_name), *((2, message((1, file), (2, half))) for file, half in files))

    def region(start, end, families):
        return message((2, region_info(name, start, end, 5)), *((3, family(*item)) for item in families.items()))

    return message((1, schema(name, {"cf": {}})), *((2, region(*item)) for item in regions))


def region(saved, start, end, number=1, name="t"):
    """Adds a region to table t, and returns the folder of its family cf. `saved` is the fixture."""
    folder = f"{TABLES}/{name}/{region_name(name, start, number)}"
    info = saved(region_info_file(name, start, end, number), f"{folder}/.regioninfo")
    (info.parent / "cf").mkdir()
    return info.parent / "cf"


def table(saved, boundaries, rules=None, name="t"):
    """Returns the folder of table t, and that of family cf in each region."""
    descriptor = saved(b"PBUF" + schema(name, {"cf": rules or {}}), f"{TABLES}/{name}/.tabledesc/.tableinfo.1")
    return descriptor.parents[1], [
        region(saved, *ends, name=name) for ends in zip([b"", *boundaries], [*boundaries, b""])
    ]
