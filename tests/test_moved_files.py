"""A running HBase moves store files to archive/, and gives them a new time as it does."""

import os
import shutil

import pytest

import craft
from craft_logs import put, store_file
from programs import hfile, refusal
from servers import S3, Reply, WebHdfs

CELLS = [put(b"%04d" % row, b"%04d" % row * 250) for row in range(3000)]


@pytest.fixture
def file(saved):
    _, (family,) = craft.table(saved, [])
    store_file(family, "1", CELLS, 1)
    return family / "1"


def archive(file):
    root = file.parents[5]
    moved = root / "archive" / file.relative_to(root)
    moved.parent.mkdir(parents=True)
    os.utime(file, (1, 1))
    return file.rename(moved)


@pytest.fixture(params=[None, S3, WebHdfs])
def point(request, serve, mount, file, tmp_path):
    server = request.param and serve(request.param)
    table = [server.url(file.parents[2].relative_to(tmp_path)), *server.options()] if server else [file.parents[2]]
    point = mount(*table, "-otable")
    assert (point / "rows/0000/cf:q").read_bytes() == CELLS[0].value
    return point


def test_open_file_is_followed(point, file):
    moved = archive(file)
    assert (point / "rows/1500/cf:q").read_bytes() == CELLS[1500].value
    assert (point / "cells.tsv").read_bytes() == hfile("scan", moved) and (point / "errors").read_text() == ""


def test_another_file_of_that_name_is_not(point, file):
    moved = archive(file)
    moved.unlink()
    store_file(moved.parent, "1", [cell._replace(value=b"x" * 1000) for cell in CELLS], 1)
    with pytest.raises(OSError, match="Input/output"):
        (point / "rows/1500/cf:q").read_bytes()


def test_refusal_does_not_end_the_search(serve, file, tmp_path):
    """The file is listed, and then refused as S3 refuses a missing key."""
    server, words = serve(S3), ["scan", "-otable"]
    words += [*server.options(), server.url(file.parents[2].relative_to(tmp_path))]
    server.fault = lambda request: request.path.endswith("cf/1") and "/archive/" not in request.path and Reply(403)
    assert "/cf/1: the server answers 403" in refusal(*words)
    shutil.copy(archive(file), file)
    assert hfile(*words) == hfile("scan", file)
