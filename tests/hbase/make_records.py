"""Writes tests/data/records anew: with Hudi's own writer, HBase's encoders, and fastavro's reading."""

import decimal
import gzip
import json
import math
import random
import subprocess
import sys
import tempfile
import uuid
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

import craft_hudi
from corpus import RECORDS

RUN = Path(__file__).parent / "run"


def logical(base, kind, **more):
    return {"type": base, "logicalType": kind, **more}


POINT = {"type": "record", "name": "Point", "fields": [{"name": "x", "type": "int"}, {"name": "y", "type": "int"}]}
FIELDS = {
    "key": "string",
    "flag": "boolean",
    "small": "int",
    "big": "long",
    "single": "float",
    "real": "double",
    "text": ["null", {"type": "string", "avro.java.string": "String"}],
    "null_last": ["long", "null"],
    "blob": "bytes",
    "digest": {"type": "fixed", "name": "Digest", "size": 4},
    "colour": {"type": "enum", "name": "Colour", "symbols": ["RED", "GREEN", "BLUE"]},
    "price": logical("bytes", "decimal", precision=30, scale=4),
    "rate": logical("fixed", "decimal", name="Rate", size=5, precision=10, scale=2),
    "day": logical("int", "date"),
    "time_ms": logical("int", "time-millis"),
    "time_us": logical("long", "time-micros"),
    "at_ms": logical("long", "timestamp-millis"),
    "at_us": ["null", logical("long", "timestamp-micros")],
    "local_us": logical("long", "local-timestamp-micros"),
    "id": logical("string", "uuid"),
    "home": POINT,
    "path": {"type": "array", "items": "Point"},
    "counts": {"type": "map", "values": ["null", "long"]},
    "either": ["null", "string", "long", "Point"],
}
SCHEMA = {
    "type": "record",
    "name": "Sample",
    "namespace": "example",
    "fields": [{"name": name, "type": kind} for name, kind in FIELDS.items()],
}


def sample(i, r):
    def edge(values, otherwise):
        return values[i] if i < len(values) else otherwise

    def point():
        return {"x": r.randint(-99, 99), "y": r.randint(-99, 99)}

    reals = [0.0, -0.0, math.nan, math.inf, -math.inf, 0.1]
    return {
        "key": "",
        "flag": r.random() < 0.5,
        "small": edge([0, -1, 2**31 - 1, -(2**31), 63, 64], r.randint(-9999, 9999)),
        "big": edge([0, -1, 2**63 - 1, -(2**63), 2**53 + 1], r.randint(-(2**40), 2**40)),
        "single": edge(reals, r.gauss(0, 100)),
        "real": edge(reals, r.gauss(0, 1e6)),
        "text": edge([None, "", 'größe 行 😀 "q",\t\n\0'], f"text {r.randrange(1000)}"),
        "null_last": r.choice([None, r.randrange(1000)]),
        "blob": r.randbytes(r.randrange(6)),
        "digest": r.randbytes(4),
        "colour": r.choice(["RED", "GREEN", "BLUE"]),
        "price": decimal.Decimal(f"{edge([0, -1, 128, -128, 10**30 - 1], r.randint(-(10**9), 10**9))}E-4"),
        "rate": decimal.Decimal(f"{edge([0, -1, 10**10 - 1], r.randint(-9999, 9999))}E-2"),
        "day": edge([0, -1, -719162, 2932896], r.randrange(25000)),
        "time_ms": edge([0, 86_399_999], r.randrange(86_400_000)),
        "time_us": edge([0, 86_399_999_999], r.randrange(86_400_000_000)),
        "at_ms": edge([0, -1], r.randrange(2 * 10**12)),
        "at_us": edge([0, -1, None], r.randrange(2 * 10**15)),
        "local_us": edge([0, -1], r.randrange(2 * 10**15)),
        "id": str(uuid.UUID(int=r.getrandbits(128))),
        "home": point(),
        "path": [point() for _ in range(r.randrange(4))],
        "counts": {f"k{n}": r.choice([None, n]) for n in range(r.randrange(4))},
        "either": r.choice([None, "word", r.randrange(1000), point()]),
    }


def main():
    r = random.Random(1)
    values = {f"row-{i:03}": craft_hudi.encode(SCHEMA, sample(i, r)) for i in range(100)}
    lines = "".join(f"{key.encode().hex()} {value.hex()}\n" for key, value in values.items())
    with tempfile.NamedTemporaryFile("w") as schema:
        print(json.dumps(SCHEMA), file=schema, flush=True)
        words = [RUN, "hudi", "Hudi", RECORDS / "avro-types.hfile", "GZIP", "4096", schema.name]
        subprocess.run(words, input=lines, text=True, check=True)
    answers = (json.dumps(craft_hudi.decode(SCHEMA, value) | {"key": key}) + "\n" for key, value in values.items())
    (RECORDS / "avro-types.jsonl.gz").write_bytes(gzip.compress("".join(answers).encode(), mtime=0))
    (RECORDS / "vectors.tsv").write_bytes(subprocess.check_output([RUN, "2.6", "Vectors"]))


main()
