"""Remote sources give what local ones do, in few requests."""

import os
import random
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

import craft
from corpus import FILES, PEOPLE, TABLE_PATHS
from craft_logs import put, store_file
from programs import hfile, refusal, stats
from servers import S3, Azure, Gcs, Reply, Web, WebHdfs, exception, moto

EVERY_KIND = pytest.mark.parametrize("kind", [Web, S3, Gcs, WebHdfs])
WITH_FOLDERS = pytest.mark.parametrize("kind", [S3, Gcs, Azure, WebHdfs])
ROWS = 30000


def value_of(number):
    return b"%07d" % number * 140


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    """30 MB, with two levels of index."""
    path = tmp_path_factory.mktemp("large") / "large"
    lines = b"".join(b"%07d\tcf\tq\t1\tPut\t%s\n" % (number, value_of(number)) for number in range(ROWS))
    hfile("create", path, "--index-block-size=4K", input=lines)
    return path


@pytest.fixture(scope="module")
def bucket(tables):
    with moto(tables) as (endpoint, client):
        yield f"-oendpoint={endpoint}", client


@pytest.mark.parametrize("name", TABLE_PATHS)
def test_table_from_moto_is_as_from_disk(bucket, tables, name, serve):
    remote = ["-otable", bucket[0], f"s3://bucket/{TABLE_PATHS[name]}"]
    assert hfile("scan", "--format=jsonl", *remote) == hfile(
        "scan", "--format=jsonl", "-otable", tables / TABLE_PATHS[name]
    )
    assert hfile("scan", "--versions=1", *remote) == hfile(
        "scan", "--versions=1", "-otable", tables / TABLE_PATHS[name]
    )


def test_moto_folder_with_markers_odd_names_and_two_pages(bucket, mount, serve):
    option, client = bucket
    odd = ["a b+c%20&<é>?", "empty", "marked/", "emr_$folder$", "both", "both/inner", "../escape", "./dot", "/double"]
    for name in [*odd, *(f"many/{number:04}" for number in range(1001))]:
        client.put_object(Bucket="bucket", Key=f"odd/{name}", Body=b"" if name == "empty" else b"content")
    point = mount("s3a://bucket//odd/", option)
    assert os.listdir(point) == ["a b+c%20&<é>?", "both", "empty", "emr", "many", "marked"]
    assert [(point / name).read_bytes() for name in (odd[0], "empty", "both/inner")] == [b"content", b"", b"content"]
    assert (len(os.listdir(point / "many")), os.listdir(point / "marked")) == (1001, [])
    assert "NoSuchBucket" in refusal("ls", option, "s3://absent")
    assert "NoSuchKey" in refusal("ls", option, "s3://bucket/absent")


@WITH_FOLDERS
@pytest.mark.parametrize("name", ["history", "clonemob"])
def test_mounted_table(serve, mount, tables, kind, name):
    server = serve(kind, tables)
    remote, local = (
        mount(server.url(TABLE_PATHS[name]), "-otable", *server.options()),
        mount(tables / TABLE_PATHS[name], "-otable"),
    )
    for path in ("cells.jsonl", "verify", "profile"):
        assert (remote / path).read_bytes() == (local / path).read_bytes()
    assert os.listdir(remote / "rows") == os.listdir(local / "rows")


@WITH_FOLDERS
def test_mounted_folder(serve, mount, saved, kind):
    saved(PEOPLE.read_bytes(), "in here/a+b é%41")
    server = serve(kind)
    point = mount(server.url(""), *server.options())
    assert (point / "in here/a+b é%41/rows/user0042/cf:email").read_text() == "user0042@example.org"


def test_root_may_be_elsewhere_than_the_snapshot(serve, tables, tmp_path):
    path = next(path for path in TABLE_PATHS.values() if ".hbase-snapshot" in path)
    copy, server = shutil.copytree(tables / path, tmp_path / "snapshot"), serve(S3, tables)
    root = server.url(path.partition("/.hbase-snapshot")[0])
    assert hfile("scan", f"-otable,root={root}/", *server.options(), copy) == hfile("scan", "-otable", tables / path)


def test_bucket_named_data_is_no_folder_of_a_root(serve, tables):
    space, name = (tables / TABLE_PATHS["history"]).parts[-2:]
    server = serve(S3, (tables / TABLE_PATHS["history"]).parents[1])
    server.fault = lambda request: server.answer(request._replace(path=request.path.replace("/data/", "/bucket/")))
    assert b"root" not in hfile("info", "-otable", *server.options(), f"s3://data/{space}/{name}")


@EVERY_KIND
def test_requests_of_one_get(serve, mount, large, kind):
    server = serve(kind, large.parent)
    point = mount(server.url("large"), *server.options())
    assert len(server.ranged()) == 1
    assert (point / "rows/0001000/cf:q").read_bytes() == value_of(1000)
    assert len(server.ranged()) <= 1 + 3  # a Bloom chunk, an index leaf and the data block
    before, count = stats(point), len(server.requests)
    assert (point / "rows/0005000/cf:q").read_bytes() == value_of(5000)
    assert len(server.requests) - count == (2 if kind is WebHdfs else 1)  # which also asks if the file has changed
    assert stats(point)["disk_bytes"] - before["disk_bytes"] < 70000
    assert len({request.port for request in server.requests}) == 1


def test_random_gets_are_not_taken_for_a_scan(serve, mount, large):
    point = mount(serve(Web, large.parent).url("large"))
    for number in random.Random(1).sample(range(ROWS), 100):
        assert (point / f"rows/{number:07}/cf:q").read_bytes() == value_of(number)
    assert stats(point)["disk_bytes"] < 100 * 70000


@EVERY_KIND
def test_opening_takes_two_requests_at_most(serve, tmp_path, kind):
    hfile("rewrite", PEOPLE, tmp_path / "f", "--block-size=20", "--index-block-size=10M", "--compression=none")
    server = serve(kind)
    assert hfile("cat", *server.options(), server.url("f"), "trailer/index_levels") == b"1\n"
    assert (len(server.ranged()), len(server.requests)) == (2, 5 if kind is WebHdfs else 2)


@pytest.mark.parallel
@EVERY_KIND
@pytest.mark.parametrize("command", [["scan", "--count"], ["verify"]])
def test_scan_reads_ahead_in_large_ranges(serve, large, kind, command):
    server = serve(kind, large.parent)
    assert hfile(*command, *server.options(), server.url("large")) == hfile(*command, large)
    assert len(server.ranged()) < 40 < large.stat().st_size >> 16


def test_merge_of_many_files_fetches_each_byte_about_once(serve, mount, large, tmp_path):
    (tmp_path / "cf").mkdir()
    for number in range(8):
        os.link(large, tmp_path / "cf" / str(number))
    server = serve(S3)
    point = mount(server.url("cf"), "-otable", *server.options())
    assert len((point / "cells.tsv").read_bytes().splitlines()) >= ROWS
    assert stats(point)["disk_bytes"] < 1.15 * 8 * large.stat().st_size
    assert stats(point)["disk_reads"] < 8 * 25


@pytest.mark.parallel
def test_parallel_readers(serve, mount, large):
    server = serve(S3, large.parent)
    point, stream = mount(server.url("large"), "-ocache=1M", *server.options()), hfile("scan", large)

    def read(seed):
        for number in random.Random(seed).sample(range(ROWS), 30):
            assert (point / f"rows/{number:07}/cf:q").read_bytes() == value_of(number)
        return (point / "cells.tsv").read_bytes() == stream

    with ThreadPoolExecutor(6) as pool:
        assert all(pool.map(read, range(6)))


def test_other_commands(serve, tmp_path):
    url = serve(Web, FILES).url(PEOPLE.name)
    for command in ("rewrite", "salvage"):
        hfile(command, url, tmp_path / command)
        assert hfile("scan", tmp_path / command) == hfile("scan", PEOPLE)


def test_namenode_redirects_to_a_datanode(serve):
    namenode = serve(WebHdfs, FILES)
    namenode.datanode = serve(WebHdfs, FILES)
    assert hfile("scan", namenode.url(PEOPLE.name)) == hfile("scan", PEOPLE)
    assert {request.query["op"] for request in namenode.datanode.requests} == {"OPEN"}


def test_hadoop_without_paged_listings(serve):
    server = serve(WebHdfs, FILES)
    server.fault = lambda request: request.query["op"].endswith("BATCH") and exception(400, "IllegalArgumentException")
    assert hfile("ls", server.url("")) == hfile("ls", FILES)


def test_page_that_ends_on_a_percent_sign(serve, saved, tmp_path):
    for number in range(30):
        saved(b"", f"logs/host%2C{number:02}")
    assert hfile("ls", serve(WebHdfs, tmp_path / "logs").url("")) == hfile("ls", tmp_path / "logs")


def test_server_without_suffix_ranges(serve):
    server = serve(Web, FILES)
    server.fault = lambda request: "=-" in request.headers["Range"] and Reply(200, PEOPLE.read_bytes() * 2)
    assert hfile("scan", server.url(PEOPLE.name)) == hfile("scan", PEOPLE)


@pytest.mark.parametrize(
    ("url", "expected"),
    [
        ("hdfs://nn.invalid:8020/hbase/data", "webhdfs://nn.invalid:9870"),
        ("hdfs:///hbase", "webhdfs://NAMENODE:9870"),
        ("ftp://bucket/key", "a URL that begins with hdfs://"),
        ("abfs://account.invalid/key", "CONTAINER@ACCOUNT"),
        ("webhdfs:///hbase", "names no host"),
        ("s3://", "names no bucket"),
    ],
)
def test_urls_that_cannot_be_served(url, expected):
    assert expected in refusal("info", url)


def test_output_is_local():
    assert "local path" in refusal("rewrite", PEOPLE, "s3://bucket/out")


def test_web_server_has_no_folders(serve):
    assert "single files only" in refusal("info", "-otable", serve(Web).url(""))


@pytest.mark.parametrize("kind", [S3, Gcs])
def test_family_that_is_only_a_folder_mark(serve, saved, kind):
    table, families = craft.table(saved, [b"m"])
    store_file(families[0], "1", [put(b"a")], 1)
    families[1].rmdir()
    families[1].with_name("cf_$folder$").touch()
    server = serve(kind, table.parents[3])
    for path, wanted in ((table, hfile("scan", families[0] / "1")), (families[1].parent, b""), (families[1], b"")):
        assert hfile("scan", "-otable", *server.options(), server.url(path.relative_to(server.folder))) == wanted


def test_page_blob_is_refused(serve):
    server = serve(Azure, FILES)
    server.fault = lambda request: request.is_ranged and Reply(206, b"x", {"x-ms-blob-type": "PageBlob"})
    assert "bucket@account.dfs.core.windows.net/f: this is a page blob" in refusal(
        "info", *server.options(), server.url("f")
    )
