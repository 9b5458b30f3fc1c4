"""The PySpark program, on two executors in processes of their own."""

import os
import random
import sys
from pathlib import Path

import duckdb
import pyspark
import pytest
from pyspark.sql import SparkSession

from corpus import TABLE_PATHS, Cell
from programs import HFILE, TOP, create, run, scan

PROGRAM = TOP / "spark/hfile_spark.py"
CLUSTER = "local-cluster[2,1,1024]"
SETTINGS = {"spark.ui.enabled": "false", "spark.driver.host": "127.0.0.1", "spark.task.maxFailures": "1"}
VARIABLES = {"SPARK_LOCAL_IP": "127.0.0.1", "SPARK_LOCAL_HOSTNAME": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
VARIABLES["SPARK_HOME"] = str(Path(pyspark.__file__).parent)

pytestmark = [pytest.mark.parallel, pytest.mark.xdist_group("spark")]


def expected(*source):
    return [(*cell[:4], cell.value) for cell in scan(*source, "--versions=1")]


@pytest.fixture
def hfile_spark(monkeypatch):
    for name, value in VARIABLES.items():
        monkeypatch.setenv(name, value)
    monkeypatch.syspath_prepend(PROGRAM.parent)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    return __import__("hfile_spark")


def test_data_frames(hfile_spark, tables, tmp_path):
    def read(source, *options):
        return hfile_spark.read(spark, str(source), options, splits=4, hfile=str(HFILE))

    chance = random.Random(1)
    rows = [*(chance.randbytes(5) for _ in range(200)), *(f"é {number}\u2028".encode() for number in range(600))]
    cells = [Cell(row, b"cf", chance.randbytes(2), 1, "Put", chance.randbytes(len(row) * 9 % 45)) for row in rows]
    binary = create(tmp_path / "binary", cells, "--block-size=1K")
    with SparkSession.builder.master(CLUSTER).config(map=SETTINGS).getOrCreate() as spark:
        for name in ("history", "snapshot-history", "clonemob"):
            table = tables / TABLE_PATHS[name]
            assert list(map(tuple, read(table, "table").collect())) == expected(table, "-otable")
        frame = read(binary)
        assert frame.rdd.getNumPartitions() == 4
        assert list(map(tuple, frame.collect())) == expected(binary) and frame.count() == len(rows)
        assert len(spark.sparkContext._jsc.sc().statusTracker().getExecutorInfos()) == 1 + 2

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
