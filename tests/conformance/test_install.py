"""pip installs the package into a fresh venv, where it runs the manual's example. `./dev conformance` has put the
wheel, the release tarball and all that pip needs into build/wheel."""

import json
import os
import re
import shutil
import sys
import tarfile
from pathlib import Path

import py4j
import pyarrow.parquet
import pyspark
import pytest
from test_spark import CLUSTER, SETTINGS, VARIABLES

import craft
from corpus import Cell
from programs import TOP, create, records, run, scan
from servers import KEYS, S3

WHEELS = TOP / "build/wheel"
BARE = {name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "LD_LIBRARY_PATH")}

pytestmark = pytest.mark.parallel


@pytest.fixture
def repository(tmp_path):
    """What a clone has: none of the files that autoreconf makes."""
    with tarfile.open(next(WHEELS.glob("hfilefs-*.tar.gz"))) as archive:
        archive.extraction_filter = lambda member, _: member
        archive.extractall(tmp_path)
    (folder,) = tmp_path.glob("hfilefs-*")
    shutil.copy(TOP / ".gitignore", folder)
    for words in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "All"]):
        run("git", "-C", folder, *words)
    return f"git+file://{folder}"


def install(folder, *what, env=BARE, **options):
    run(sys.executable, "-m", "venv", folder / "venv")
    return run(
        folder / "venv/bin/pip",
        "install",
        "--no-index",
        "--find-links",
        WHEELS,
        *what,
        env=env,
        timeout=1500,
        **options,
    )


def backup(saved):
    """A root with the table `people`, and a catalog file for it."""
    table, (family,) = craft.table(saved, [], name="people")
    columns = {b"email": b"%d@example.org", b"name": b"Ann %d", b"age": b"\0\0\0%c"}
    create(
        family / "1", [Cell(b"user%04d" % n, b"cf", q, 1, "Put", columns[q] % n) for n in range(50) for q in columns]
    )
    fields = {"id": ("rowkey", "id", "string"), "name": ("cf", "name", "string"), "age": ("cf", "age", "int")}
    catalog = {"rowkey": "id", "columns": {name: dict(zip(["cf", "col", "type"], fields[name])) for name in fields}}
    saved(json.dumps(catalog).encode(), "people.json")
    return table.parents[2]


@pytest.fixture
def check_example(tmp_path, saved, serve, crashes):
    """pyspark is lent to the venv, since pip takes minutes to unpack it."""
    server, snapshot = serve(S3, crashes), "killed/.hbase-snapshot/overwritten"
    example = re.findall(r"^```python\n(.*?)^```", (TOP / "doc/python.md").read_text(), re.M | re.S)[0]
    example = example.replace("/backup/hbase", str(backup(saved)))
    example = example.replace("s3://backups/hbase/.hbase-snapshot/monday", server.url(snapshot))
    start = "from pyspark.sql import SparkSession\n"
    start += f"spark = SparkSession.builder.master('{CLUSTER}').config(map={SETTINGS}).getOrCreate()\n"
    saved(f"{start}{example}print(frame.count(), hfilefs.__file__)".encode(), "example.py")
    (tmp_path / "lent").mkdir()
    for module in (pyspark, py4j):
        (tmp_path / "lent" / module.__name__).symlink_to(Path(module.__file__).parent)

    def check():
        python = str(tmp_path / "venv/bin/python")
        more = {"PYTHONPATH": str(tmp_path / "lent"), "PYSPARK_PYTHON": python, "AWS_ENDPOINT_URL": server.origin}
        said = run(python, "example.py", cwd=tmp_path, env=BARE | VARIABLES | KEYS | more).stdout.decode()
        count, place = said.splitlines()[-1].split()
        assert int(count) == len(records(crashes / snapshot, "-otable")) and place.startswith(f"{tmp_path}/venv/")
        wanted = [{"name": f"Ann {number}", "age": number} for number in range(50)]
        assert pyarrow.parquet.read_table(tmp_path / "people.parquet").to_pylist() == wanted
        assert len(scan(tmp_path / "people.hfile")) == 150
        return Path(place).parent

    return check


def test_from_a_git_url(repository, tmp_path, check_example):
    install(tmp_path, repository, "pyarrow", "pandas", "polars", "duckdb", env=BARE | {"CFLAGS": "-O0"})
    package = check_example()
    assert (package / "py.typed").exists() and (package / "_native.pyi").exists()


def test_from_the_wheel(tmp_path, check_example):
    install(tmp_path, f"{next(WHEELS.glob('hfilefs-*manylinux*.whl'))}[pandas]", "polars", "duckdb")
    extension = check_example() / "_native.abi3.so"
    outside = re.findall(r"(\S+?)\.so\S* => /(?!.*/hfilefs.libs/)", run("ldd", extension, env=BARE).stdout.decode())
    assert set(outside) <= {"libc", "libm", "libz", "libstdc++", "libgcc_s", "libglib-2.0", "libpcre2-8"}
    assert run("nm", "-D", "--defined-only", "-j", extension).stdout == b"PyInit__native\n"


def test_missing_system_package_is_named(repository, tmp_path):
    said = install(tmp_path, repository, env=BARE | {"PKG_CONFIG_LIBDIR": os.devnull}, status=1).stderr.decode()
    assert re.search("apt-get install libglib2.0-dev .*libjansson-dev", said)
