"""hfilefs.spark and the older PySpark program, on two executors in processes of their own."""

import os
import random
import sys
from pathlib import Path

import duckdb
import pyarrow
import pyspark
import pytest
from pyspark.sql import SparkSession

import craft
import hfilefs
from corpus import CRASHES, PEOPLE, PHOENIX, RECORDS, TABLE_PATHS, Cell
from programs import HFILE, TOP, create, records, run, scan
from servers import KEYS, S3
from typed import check_same, phoenix_answer, phoenix_settings

PROGRAM = TOP / "spark/hfile_spark.py"
CLUSTER = "local-cluster[2,1,1024]"
SETTINGS = {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1", "spark.task.maxFailures": "1"}
VARIABLES = {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
VARIABLES["SPARK_HOME"] = str(Path(pyspark.__file__).parent)

pytestmark = [pytest.mark.parallel, pytest.mark.xdist_group("spark"), pytest.mark.filterwarnings("ignore:distutils")]


def expected(*source):
    return [(*cell[:4], cell.value) for cell in scan(*source, "--versions=1")]


@pytest.fixture(scope="module")
def spark():
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (VARIABLES | KEYS).items():
            patch.setenv(name, value)
        with SparkSession.builder.master(CLUSTER).config(map=SETTINGS).getOrCreate() as session:
            yield session
            assert len(session.sparkContext._jsc.sc().statusTracker().getExecutorInfos()) == 1 + 2


def collect(frame):
    return pyarrow.Table.from_batches(frame._collect_as_arrow())


def as_lines(found):
    """With no schema, a line of JSON has only its own columns."""
    return [{name: value for name, value in each.items() if value is not None} for each in found]


@pytest.mark.parametrize(
    "name", ["orders", "snapshot", *(name for name in PHOENIX if name.startswith(("salt", "tenant")))]
)
@pytest.mark.filterwarnings("ignore::hfilefs.HFileWarning")
def test_typed_frame_has_phoenixs_values(spark, phoenix, name):
    columns = (line.split("\t") for line in (phoenix / f"expected/{name}.columns.tsv").read_text().splitlines())
    types = {
        field: "text" for field, kind, size, *_ in columns if "TIMESTAMP" in kind or (kind, size) == ("DECIMAL", "0")
    }
    settings = phoenix_settings(phoenix, name)
    frame = hfilefs.spark.read(spark, phoenix / PHOENIX[name]["folder"], types=types, splits=3, **settings)
    check_same(collect(frame), phoenix_answer(phoenix, name))


def test_what_spark_has_no_type_for_is_text(spark):
    with pytest.warns(hfilefs.HFileWarning, match="so field 'time_.s' is text"):
        frame = hfilefs.spark.read(spark, RECORDS / "avro-types.hfile")
    assert dict(frame.dtypes).items() >= {("price", "decimal(30,4)"), ("local_us", "timestamp_ntz"), ("day", "date")}
    wanted = [{k: v for k, v in each.items() if k != "either"} for each in records(RECORDS / "avro-types.hfile")]
    check_same(collect(frame.drop("either")), wanted)


def test_fields_and_ranges_are_pushed_down(spark, serve, tmp_path):
    hfilefs.write(
        tmp_path / "in", ((b"%06d" % row, "cf", q, 1, "Put", b"v" * 500) for row in range(60_000) for q in "ab")
    )
    server = serve(S3)
    frame = hfilefs.spark.read(
        spark, server.url("in"), ["cf:b", "row"], start="001000", stop="002000", splits=4, endpoint=server.origin
    )
    assert frame.columns == ["cf:b", "row"] and frame.rdd.getNumPartitions() == 4
    assert [each.row for each in frame.collect()] == [f"{row:06}" for row in range(1000, 2000)]
    ranges = [request.headers["Range"].removeprefix("bytes=").split("-") for request in server.ranged()]
    assert sum(int(last) - int(first or 0) for first, last in ranges) < (tmp_path / "in").stat().st_size / 5
    assert frame.union(frame).coalesce(1).count() == 2000


@pytest.mark.parametrize("name", ["walonly", "overwritten", "newversions", "mob", "meta", "tohfiles-overwritten"])
@pytest.mark.filterwarnings("ignore::hfilefs.HFileWarning")
def test_killed_cluster(spark, crashes, name):
    table = crashes / CRASHES[name]["path"]
    found = collect(hfilefs.spark.read(spark, table, splits=3))
    assert as_lines(found.to_pylist()) == as_lines(hfilefs.open(table).records().to_arrow().to_pylist())


def test_logs_are_read_twice_however_many_tasks_there_are(spark, crashes, serve):
    server = serve(S3, crashes)
    table = server.url(CRASHES["rolled"]["path"])

    def requests_for_logs():
        return sum("WALs" in request.target for request in server.requests)

    wanted, once = list(hfilefs.open(table, endpoint=server.origin).records()), requests_for_logs()
    frame = hfilefs.spark.read(spark, table, splits=6, endpoint=server.origin)
    assert as_lines(collect(frame).to_pylist()) == wanted and frame.rdd.getNumPartitions() > 2
    assert requests_for_logs() == 3 * once


def test_snapshot_is_rolled_forward(spark, crashes):
    snapshot, until = crashes / "killed/.hbase-snapshot/overwritten", "2100-01-01"
    wanted = records(snapshot, f"-otable,until={until}")
    assert (
        as_lines(collect(hfilefs.spark.read(spark, snapshot, until=until)).to_pylist())
        == wanted
        != records(snapshot, "-otable")
    )


def test_damage_fails_the_job(spark, saved):
    path = saved(craft.flip(PEOPLE.read_bytes(), PEOPLE.stat().st_size // 2))
    with pytest.raises(Exception, match="DamagedError: .*offset.*checksum"):
        hfilefs.spark.read(spark, path, ["row"]).count()


@pytest.fixture
def hfile_spark(monkeypatch):
    monkeypatch.syspath_prepend(PROGRAM.parent)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return __import__("hfile_spark")


def test_data_frames(spark, hfile_spark, tables, tmp_path):
    def read(source, *options):
        return hfile_spark.read(spark, str(source), options, splits=4, hfile=str(HFILE))

    chance = random.Random(1)
    rows = [*(chance.randbytes(5) for _ in range(200)), *(f"é {number}\u2028".encode() for number in range(600))]
    cells = [Cell(row, b"cf", chance.randbytes(2), 1, "Put", chance.randbytes(len(row) * 9 % 45)) for row in rows]
    binary = create(tmp_path / "binary", cells, "--block-size=1K")
    for name in ("history", "snapshot-history", "clonemob"):
        table = tables / TABLE_PATHS[name]
        assert list(map(tuple, read(table, "table").collect())) == expected(table, "-otable")
    frame = read(binary)
    assert frame.rdd.getNumPartitions() == 4
    assert list(map(tuple, frame.collect())) == expected(binary) and frame.count() == len(rows)

    content = bytearray(binary.read_bytes())
    content[len(content) // 2] ^= 1
    binary.write_bytes(content)
    with pytest.raises(Exception, match="hfile ended with 2: .*offset.*checksum"):
        read(binary).count()


def test_parquet(tables, tmp_path):
    table = tables / TABLE_PATHS["snapshot-history"]
    submit = [Path(VARIABLES["SPARK_HOME"]) / "bin/spark-submit", "--master", CLUSTER]
    submit += [word for setting in SETTINGS.items() for word in ("--conf", "=".join(setting))]
    run(*submit, PROGRAM, "-o", "table", "--hfile", HFILE, table, tmp_path / "out", env=os.environ | VARIABLES)
    assert sorted(duckdb.read_parquet(f"{tmp_path}/out/*.parquet").fetchall()) == sorted(expected(table, "-otable"))
