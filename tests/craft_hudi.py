"""Avro values by fastavro, and the files of a Hudi metadata table."""

import base64
import datetime
import decimal
import io
import json
import math
import struct
import uuid

import fastavro

import craft


def encode(schema, value):
    out = io.BytesIO()
    fastavro.schemaless_writer(out, schema, value)
    return out.getvalue()


def plain(value):
    """As records.jsonl has it."""
    if isinstance(value, dict):
        return {k: plain(v) for k, v in value.items()}
    if isinstance(value, list):
        return [plain(v) for v in value]
    if isinstance(value, bytes):
        return base64.b64encode(value).decode()
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if isinstance(value, decimal.Decimal):
        return format(value, "f")
    if isinstance(value, datetime.datetime | datetime.time):
        return value.isoformat(timespec="microseconds").replace("+00:00", "Z")
    if isinstance(value, datetime.date | uuid.UUID):
        return str(value)
    return value


def decode(schema, encoded):
    return plain(fastavro.schemaless_reader(io.BytesIO(encoded), schema, None))


def record(name, **fields):
    return {"type": "record", "name": name, "fields": [{"name": key, "type": kind} for key, kind in fields.items()]}


def metadata_schema(is_old=False):
    """The parts of Hudi's own that decide how records combine. Older releases lack one field."""
    kinds = {"Long": "long", "Double": "double", "String": "string", "Bytes": "bytes"}
    kinds["Decimal"] = {"type": "bytes", "logicalType": "decimal", "precision": 30, "scale": 15}
    bounds = {"minValue": ["null", *(record(f"{name}Wrapper", value=kind) for name, kind in kinds.items())]}
    bounds["maxValue"] = ["null", *(f"{name}Wrapper" for name in kinds)]
    sums = {name: ["null", "long"] for name in ("valueCount", "nullCount", "totalSize", "totalUncompressedSize")}
    statistics = record("HoodieMetadataColumnStats", **bounds, **sums, isDeleted="boolean")
    statistics["fields"] += [{"name": "isTightBound", "type": "boolean", "default": False}] * (not is_old)
    files = {"type": "map", "values": record("HoodieMetadataFileInfo", size="long", isDeleted="boolean")}
    parts = {"filesystemMetadata": ["null", files], "ColumnStatsMetadata": ["null", statistics]}
    return record("HoodieMetadataRecord", key="string", type="int", **parts)


def files(**sizes):
    """A size of None is a deletion."""
    listing = {name: {"size": size or 0, "isDeleted": size is None} for name, size in sizes.items()}
    return {"key": "", "type": 2, "filesystemMetadata": listing}


def statistics(kind, least, most, **more):
    bounds = [None if value is None else (f"{kind}Wrapper", {"value": value}) for value in (least, most)]
    sums = {"valueCount": 10, "nullCount": 1, "totalSize": 100, "totalUncompressedSize": 200}
    facts = {"minValue": bounds[0], "maxValue": bounds[1], "isDeleted": False} | sums | more
    return {"key": "", "type": 3, "ColumnStatsMetadata": facts}


def base(values, schema=None):
    schema = schema or metadata_schema()
    cells = [(key.encode(), encode(schema, value)) for key, value in sorted(values.items())]
    return craft.hudi_file(cells, info={"schema": json.dumps(schema)})


def puts(instant, values, schema=None):
    return craft.hudi_log_block(4, base(values, schema), [instant])


def deletes(instant, *keys):
    item = record("Delete", key=["null", "string"], partition=["null", "string"], order=["null", "boolean", "int"])
    listed = encode({"type": "array", "items": item}, [{"key": key, "partition": "p", "order": 0} for key in keys])
    return craft.hudi_log_block(1, struct.pack(">II", 3, len(listed)) + listed, [instant])


def rollback(instant, target):
    return craft.hudi_log_block(0, b"", [instant, target])


def random_type(r, depth):
    """A schema, and a function that makes a value of it."""
    name = f"n{r.getrandbits(40)}"
    choices = [
        lambda: ("long", lambda: r.randint(-(2**63), 2**63 - 1) >> r.randrange(64)),
        lambda: ("double", lambda: struct.unpack("d", r.randbytes(8))[0]),
        lambda: ("string", lambda: "".join(r.choices('a"\\\n\x1b\x9bö😀', k=r.randrange(5)))),
        lambda: ({"type": "fixed", "name": name, "size": 3}, lambda: r.randbytes(3)),
        lambda: ({"type": "int", "logicalType": "date"}, lambda: r.randint(-719162, 2932896)),
        lambda: ({"type": "long", "logicalType": "timestamp-micros"}, lambda: r.randint(-(6 * 10**16), 25 * 10**16)),
        lambda: (
            {"type": "bytes", "logicalType": "decimal", "precision": 28, "scale": r.randrange(28)},
            lambda: (r.randint(-(10**27), 10**27) >> r.randrange(95)).to_bytes(13, "big", signed=True),
        ),
    ]
    if depth and r.random() < 0.7:
        inner, make = random_type(r, depth - 1)
        choices = [
            lambda: ({"type": "array", "items": inner}, lambda: [make() for _ in range(r.randrange(3))]),
            lambda: ({"type": "map", "values": inner}, lambda: {f"k{i}": make() for i in range(r.randrange(3))}),
            lambda: (record(name, a=["null", inner], b="boolean"), lambda: {"a": r.choice([None, make()]), "b": True}),
        ]
    return r.choice(choices)()
