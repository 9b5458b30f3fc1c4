"""Many requests are in flight at once, and no more are made than are needed."""

import random
import threading

import pytest

import craft
from craft_logs import put, store_file
from programs import HFILE, HFILEFS, hfile, run, stats
from servers import S3, Azure, Crowd, Gcs, Reply, Web, WebHdfs

pytestmark = pytest.mark.parallel
REGIONS, ROWS = 100, 40_000


@pytest.fixture
def table(saved):
    """Each region has a file that takes two requests, and the folder for edits that HBase leaves in every one."""
    folder, families = craft.table(saved, [b"%03d" % number for number in range(1, REGIONS)])
    for number, family in enumerate(families):
        store_file(family, "1", [put(b"%03d-%03d" % (number, row), b"v" * 500) for row in range(200)], 1)
        saved(b"", family.parent / "recovered.edits/1.seqid")
    return folder


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    path = tmp_path_factory.mktemp("large") / "large"
    hfile("create", path, input=b"".join(b"%07d\tcf\tq\t1\tPut\t%s\n" % (n, b"%07d" % n * 280) for n in range(ROWS)))
    return path


def remote(server, path):
    return ["-otable", *server.options(), server.url(path.relative_to(server.folder))]


def size_of(request):
    first, last = request.headers["Range"].removeprefix("bytes=").split("-")
    return int(last) + 1 - int(first or 1)


@pytest.mark.parametrize("kind", [S3, Gcs, Azure])
def test_one_listing_replaces_the_walk(serve, table, kind):
    server = serve(kind)
    server.page_size = 1000
    assert hfile("scan", *remote(server, table)) == hfile("scan", "-otable", table)
    assert len(server.requests) - len(server.ranged()) < 10
    assert len(server.ranged()) <= 5 + REGIONS * (4 if kind is Azure else 3)


def test_store_that_has_no_recursive_listing(serve, table):
    server = serve(S3)
    server.fault = lambda request: not request.is_ranged and server.list(
        request.query["prefix"], "/", request.query.get("continuation-token")
    )
    assert hfile("scan", *remote(server, table)) == hfile("scan", "-otable", table)


@pytest.mark.parametrize("kind", [S3, WebHdfs])
@pytest.mark.parametrize(
    ("words", "ending"),
    [
        (["scan"], ".regioninfo"),
        (["scan"], "/cf/1"),
        (["scan", "--reverse"], "/cf/1"),
        (["splits", "9"], "/cf/1"),
        (["cat", "regions"], "/cf/1"),
        (["verify"], "/cf/1"),
    ],
)
def test_regions_are_opened_many_at_once(serve, table, kind, words, ending):
    middle = {craft.region_name("t", b"%03d" % number, 1) for number in range(20, 80)}
    server = serve(kind)
    server.page_size = 1000
    server.fault = crowd = Crowd(
        12, lambda request: request.path.endswith(ending) and middle & {*request.path.split("/")}
    )
    assert hfile(words[0], *remote(server, table), *words[1:]) == hfile(words[0], "-otable", table, *words[1:])
    assert crowd.has_gathered


def test_narrow_scan_opens_only_its_regions(serve, table):
    server = serve(S3)
    server.page_size = 1000
    for flags, count in ((["--from=010", "--to=013-1"], 4), (["--limit=3"], 1), (["--row=050-001"], 1)):
        server.requests.clear()
        assert hfile("scan", *remote(server, table), *flags) == hfile("scan", "-otable", table, *flags)
        assert len({request.path for request in server.ranged() if request.path.endswith("/cf/1")}) == count


def test_daemon_reads_ahead_though_it_forked_after_opening(serve, table, tmp_path):
    server = serve(S3)
    server.page_size = 1000
    (tmp_path / "point").mkdir()
    run(HFILEFS, *remote(server, table), tmp_path / "point")
    try:
        assert run("cat", tmp_path / "point/cells.tsv").stdout == hfile("scan", "-otable", table)
    finally:
        run("fusermount3", "-u", tmp_path / "point")


def test_rows_are_fetched_at_once_and_answered_in_order(serve, large):
    server, rows = serve(Web, large.parent), [b"%07d" % row for row in random.Random(1).sample(range(ROWS + 900), 200)]
    server.fault = crowd = Crowd(16, lambda _: len(server.requests) > 10)
    for given, status in ((rows, 1), ([*rows[:50], b"\\", *rows[50:]], 2)):
        done, local = (
            run(HFILE, "get", at, "--rows=-", input=b"\n".join(given), status=status)
            for at in (server.url("large"), large)
        )
        assert (done.stdout, done.stderr) == (local.stdout, local.stderr) and done.stdout
    assert crowd.has_gathered


@pytest.mark.parametrize("command", [["scan", "--count"], ["verify"]])
def test_large_file_comes_once_on_several_connections(serve, large, command):
    server = serve(Web, large.parent)
    server.fault = crowd = Crowd(3, lambda request: size_of(request) > 5 << 20)
    assert hfile(*command, server.url("large")) == hfile(*command, large)
    assert crowd.has_gathered and sum(map(size_of, server.requests)) < 1.02 * large.stat().st_size


def test_reading_ahead_stays_within_the_budget(serve, mount, large):
    server = serve(Web, large.parent)
    point = mount(server.url("large"), "-ocache=16M,unsized")
    with (point / "cells.tsv").open("rb") as stream:
        stream.read(20 << 20)
        assert stats(point)["disk_bytes"] < (20 + 8) << 20


@pytest.mark.parametrize("status", [429, 503])
def test_all_requests_back_off_together(serve, large, status):
    """The server takes two at a time. Were each request to back off by itself, some would use up their tries."""
    server, room, refused = serve(Web, large.parent), threading.Semaphore(2), []

    def limit(request):
        if not room.acquire(blocking=False):
            refused.append(request)
            return Reply(status)
        server.closing.wait(0.01)
        room.release()

    server.fault = limit
    rows = b"\n".join(b"%07d" % row for row in random.Random(1).sample(range(ROWS), 200))
    assert hfile("get", server.url("large"), "--rows=-", input=rows) == hfile("get", large, "--rows=-", input=rows)
    assert 0 < len(refused) < 150
