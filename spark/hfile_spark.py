"""Reads an HBase table, snapshot or HFile into Spark, by running `hfile scan --versions 1` on each of its splits.

    spark-submit hfile_spark.py -o table s3://backups/hbase/.hbase-snapshot/monday s3a://lake/people

or, for a DataFrame, import this and call `read`. The driver and every executor need `hfile` and must reach the source.
"""

from __future__ import annotations

import argparse
import base64
import json
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from pyspark.sql import DataFrame, SparkSession

SCHEMA = "row binary, family binary, qualifier binary, timestamp long, value binary"


def output_of(command: Sequence[str]) -> Iterator[bytes]:
    """Raises after the last whole line if the command fails, so that a part is never taken for the whole."""
    with (
        tempfile.TemporaryFile() as messages,
        subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=messages) as process,
    ):
        assert process.stdout
        yield from (line for line in process.stdout if line.endswith(b"\n"))
        if process.wait() != 0:
            messages.seek(0)
            raise RuntimeError(f"hfile ended with {process.returncode}: {messages.read().decode(errors='replace')}")


def field(cell: dict[str, Any], name: str) -> bytes:
    return str(cell[name]).encode() if name in cell else base64.b64decode(cell[f"{name}_base64"])


def cells_of(scan: Sequence[str], split: Sequence[str]) -> Iterator[tuple[bytes, bytes, bytes, int, bytes]]:
    for cell in map(json.loads, output_of([*scan, f"--from={split[0]}", f"--to={split[1]}"])):
        yield (
            field(cell, "row"),
            field(cell, "family"),
            field(cell, "qualifier"),
            cell["timestamp"],
            field(cell, "value"),
        )


def ascii_only(key: bytes) -> str:
    """The same key, in a spelling that no executor's locale can spoil."""
    return key.decode("ascii", errors="backslashreplace")


def read(
    spark: SparkSession, source: str, options: Sequence[str] = (), splits: int | None = None, hfile: str = "hfile"
) -> DataFrame:
    """The newest visible version of each column. `options` are hfile's -o settings, such as "table"."""
    context = spark.sparkContext
    context.addPyFile(__file__)
    words = [*(f"-o{option}" for option in options), source]
    count = 4 * context.defaultParallelism if splits is None else splits
    lines = output_of([hfile, "splits", *words, str(count)])
    ranges = [ascii_only(line.rstrip(b"\n")).split("\t") for line in lines]
    scan = [hfile, "scan", "--versions=1", "--format=jsonl", *words]
    return spark.createDataFrame(context.parallelize(ranges, len(ranges)).flatMap(partial(cells_of, scan)), SCHEMA)


def main() -> None:
    parser = argparse.ArgumentParser(description="Turns an HBase table, snapshot or HFile into Parquet.")
    parser.add_argument("source", help="a path or URL, as hfile takes it")
    parser.add_argument("out", help="a new folder, as Spark takes it")
    parser.add_argument("-o", dest="options", action="append", default=[], help="hfile's settings, such as table")
    parser.add_argument("--splits", type=int, help="the most tasks to run (four for each core)")
    parser.add_argument("--hfile", default="hfile", help="the command, if it is not on PATH")
    given = parser.parse_args()
    with SparkSession.builder.appName("hfile").getOrCreate() as spark:
        read(spark, given.source, given.options, given.splits, given.hfile).write.parquet(given.out)


if __name__ == "__main__":
    main()
