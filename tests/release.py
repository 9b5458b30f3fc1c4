"""release.py BUILD FOLDER: records what a release's programs write and answer, for test_released.py to hold later
ones to. Put that release's hfile.h and doc/example.c in FOLDER too."""

import gzip
import hashlib
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import model
from corpus import PEOPLE, unpack

OLD_FORMAT = ["--drop=tags", "--drop=sequence-ids"]
WRITTEN = {
    "1.hfile": ["--format-version=1", *OLD_FORMAT],
    "1-gz.hfile": ["--format-version=1", "--compression=gz", "--bloom=rowcol", *OLD_FORMAT],
    "2.hfile": ["--format-version=2", "--drop=tags", "--encoding=prefix"],
    "2.3.hfile": ["--format-version=2.3", "--drop=tags", "--compression=snappy", "--encoding=diff"],
    "3.hfile": ["--info=origin=test", "--meta=note=rows"],
    "3-rowcol.hfile": ["--compression=zstd", "--encoding=fast_diff", "--bloom=rowcol"],
    "3-row-index.hfile": ["--compression=lz4", "--encoding=row_index_v1", "--bloom=rowprefix_fixed_length:2"],
    "3-encrypted.hfile": ["--compression=gz", "-okey=key"],
}
TABLE = "-otable tables/root/data/default/history"
COMMANDS = [
    *(f"{verb} {name} -okey=key" for name in WRITTEN for verb in ("scan --format=jsonl", "scan", "verify", "info")),
    *(f"{verb} -otable load" for verb in ("scan --format=jsonl", "verify")),
    "info people.hfile --json",
    "get people.hfile user0042",
    "get people.hfile user0042 --format jsonl",
    "get people.hfile user0042 cf:visits",
    "get people.hfile nobody",
    "get people.hfile --rows rows",
    "scan people.hfile --count",
    "scan people.hfile --from user01 --to user02 --column cf:city --reverse --limit 7",
    "scan people.hfile --prefix user004 --at 2023-11-14T22:14:05Z",
    "scan people.hfile --row nobody",
    "scan people.hfile --limit x",
    "splits people.hfile 4",
    "ls people.hfile seek/floor/user5",
    "ls people.hfile nothing",
    "cat people.hfile index/path/user0042 bloom/general/test/user0042 seek/after/user0042/cf:city",
    "cat people.hfile rows",
    "verify people.hfile 3.hfile",
    "verify cut.hfile",
    "scan cut.hfile",
    "scan 3-encrypted.hfile",
    "scan absent",
    "scan tables",
    "salvage cut.hfile out --force",
    "scan out",
    "create out people.csv",
    "create out people.csv --force --family cf --timestamp 5",
    "scan out",
    "rewrite people.hfile out --force --format-version 2 --row user0001",
    "scan out",
    *(f"scan {TABLE} {flags}" for flags in ("", "--versions 2", "--undelete 1970-01-01 --versions 1 --column b")),
    f"scan {TABLE} --asof 1700000010000 --versions 1 --reverse",
    f"info {TABLE}",
    f"info {TABLE} --json",
    f"verify {TABLE}",
    f"splits {TABLE} 3",
    "scan -otable tables/root/.hbase-snapshot/history --versions 1",
    "scan -otable tables/root/data/default/mob --format jsonl",
]
MOUNTS = ["1.hfile", "2.hfile", "3.hfile", "-otable tables/root/data/default/split"]
# These count the work done, or are for eyes alone.
FREE_TO_CHANGE = {"stats", "layout.svg", "README"}


def digest(content, folder):
    """A later release may add notes to a summary or a verification."""
    content = re.sub(rb'(?m)^note[: ].*\n|^  "notes":\[\n(?:    .*\n)*', b"", content)
    return hashlib.sha256(content.replace(bytes(folder), b"FOLDER")).hexdigest()[:12]


def prepare(folder):
    """The inputs that are the same for every release."""
    unpack("tables", folder)
    shutil.copy(PEOPLE, folder / "people.hfile")
    (folder / "cut.hfile").write_bytes(PEOPLE.read_bytes()[:9000])
    (folder / "people.csv").write_text('id,name,city\nu2,"Bo, Jr.",Oslo\nu1,Ann,\n')
    (folder / "rows").write_text("user0002\nnobody\nuser0001\n")
    (folder / "key").write_text("00112233445566778899aabbccddeeff")


def answers(build, folder):
    """The exit status and the output of each command."""
    done = (subprocess.run([build / "hfile", *line.split()], cwd=folder, capture_output=True) for line in COMMANDS)
    return [[line, each.returncode, digest(each.stdout, folder)] for line, each in zip(COMMANDS, done)]


def options(build):
    """What the help of each program and command offers."""

    def offered(*words):
        text = subprocess.run([*words, "--help"], capture_output=True, text=True, check=True).stdout
        return re.findall(r"^    (-o \w+|-[-\w]+|[a-z]+(?= +[A-Z]))", text, re.M)

    commands = offered(build / "hfile")
    flags = [f"{command} {flag}" for command in commands for flag in offered(build / "hfile", command)]
    return flags + [f"hfilefs {flag}" for flag in offered(build / "hfilefs")]


def paths(point, folder):
    """Each path of a mount with its content, but only the first few of a long run of rows or blocks."""
    found, left = {}, [point]
    while left:
        path = left.pop()
        if path.is_dir():
            children = sorted(path.iterdir())
            left += children[:3] if path.name in ("rows", "versions", "blocks") else children
        else:
            content = b"" if path.name in FREE_TO_CHANGE else path.read_bytes()
            found[str(path.relative_to(point))] = digest(content, folder)
    return found


def mounted_paths(build, folder, source):
    point = folder / "point"
    point.mkdir(exist_ok=True)
    subprocess.run([build / "hfilefs", *source.split(), point], cwd=folder, check=True)
    try:
        return paths(point, folder)
    finally:
        subprocess.run(["fusermount3", "-u", point], check=True)


def write_files(build, folder, out):
    def create(name, cells, *flags):
        words = [build / "hfile", "create", out / name, "--block-size=2K", "--index-block-size=500", *flags]
        subprocess.run(words, cwd=folder, input=b"".join(cell.json() for cell in cells), check=True)

    for name, flags in WRITTEN.items():
        create(name, model.random_cells(random.Random(name), 150), *flags)
    create("load", model.random_cells(random.Random(1), 150, families=(b"a", b"b")), "--bulkload", "--splits=rows")


def record(build, out):
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        prepare(folder)
        (out / "files").mkdir()
        write_files(build, folder, out / "files")
        shutil.copytree(out / "files", folder, dirs_exist_ok=True)
        mounts = {source: mounted_paths(build, folder, source) for source in MOUNTS}
        facts = {"options": options(build), "answers": answers(build, folder), "paths": mounts}
    (out / "facts.json.gz").write_bytes(gzip.compress(json.dumps(facts, indent=0).encode(), mtime=0))


if __name__ == "__main__":
    record(*(Path(word).resolve() for word in sys.argv[1:]))
