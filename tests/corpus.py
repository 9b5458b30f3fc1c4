"""The files that real writers made, and what real HBase reads in them."""

import base64
import csv
import gzip
import io
import json
import re
import tarfile
from pathlib import Path
from typing import NamedTuple

DATA = Path(__file__).parent / "data"
FILES = DATA / "files"
RECORDS = DATA / "records"
PEOPLE = FILES / "2.6-people.hfile"


class Cell(NamedTuple):
    row: bytes
    family: bytes
    qualifier: bytes
    timestamp: int
    type: str
    value: bytes
    sequence_id: int = 0
    tags: tuple = ()

    @property
    def column(self):
        return self.family + b":" + self.qualifier if self.family or self.qualifier else b"value"

    @property
    def bare(self):
        """Without what a client does not see."""
        return Cell(*self[:6])

    def json(self):
        def member(name, value):
            return {f"{name}_base64": base64.b64encode(value).decode()}

        record = {"timestamp": self.timestamp, "type": self.type}
        for name in ("row", "family", "qualifier", "value"):
            record |= member(name, getattr(self, name))
        if self.sequence_id:
            record["sequence_id"] = self.sequence_id
        if self.tags:
            record["tags"] = [{"type": kind} | member("value", value) for kind, value in self.tags]
        return json.dumps(record).encode() + b"\n"


def parse_cells(text):
    def field(record, name):
        return record[name].encode() if name in record else base64.b64decode(record[f"{name}_base64"])

    def cell(record):
        key = (field(record, name) for name in ("row", "family", "qualifier"))
        tags = tuple((tag["type"], field(tag, "value")) for tag in record.get("tags", []))
        return Cell(
            *key, record["timestamp"], record["type"], field(record, "value"), record.get("sequence_id", 0), tags
        )

    assert text == b"" or text.endswith(b"\n")
    return [cell(json.loads(line)) for line in text.split(b"\n")[:-1]]


def read_cells(path):
    return parse_cells(gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes())


def bare(cells):
    return [cell.bare for cell in cells]


def rows_of(cells):
    return list(dict.fromkeys(cell.row for cell in cells))


class Case(NamedTuple):
    name: str
    path: Path
    options: list
    stored_path: Path
    visible_path: Path

    def stored(self):
        return read_cells(self.stored_path)

    def visible(self):
        return bare(read_cells(self.visible_path))

    def facts(self):
        path = FILES / "expected" / f"{self.name}.facts.json.gz"
        return json.loads(gzip.decompress(path.read_bytes())) if path.exists() else None


def _case(line):
    options = [f"-okey={FILES / key}.hex" for key in re.findall(r"keys/master\.\w+", line["options"])]
    options += [f"-ozstd_dictionary={FILES / name}" for name in re.findall(r"keys/zstd\.\w+", line["options"])]
    path, expected = FILES / line["file"], FILES / "expected"
    return Case(path.stem, path, options, expected / line["cells"], expected / line["visible"])


CASES = {
    case.name: case
    for case in map(_case, csv.DictReader((FILES / "CASES.tsv").read_text().splitlines(), delimiter="\t"))
}


def unpack(name, folder):
    with tarfile.open(DATA / f"{name}.tar.gz") as archive:
        archive.extraction_filter = lambda member, _: member
        archive.extractall(folder)
    return folder / name


def cases_in(name):
    with tarfile.open(DATA / f"{name}.tar.gz") as archive:
        listing = io.TextIOWrapper(archive.extractfile(f"{name}/CASES.tsv"))
        return {case["name"]: case for case in csv.DictReader(listing, delimiter="\t", quoting=csv.QUOTE_NONE)}


TABLE_PATHS = {name: case["path"] for name, case in cases_in("tables").items()}
MISHAPS = cases_in("mishaps")
WALS = cases_in("wals")
CRASHES = cases_in("crashes")
PHOENIX = cases_in("phoenix")
