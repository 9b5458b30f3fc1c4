"""A server that fails, lies or changes gives the right bytes or a clear error."""

import errno
import os
import shutil
import signal
import subprocess

import pytest

from corpus import FILES, PEOPLE, TABLE_PATHS
from programs import HFILE, hfile, refusal, run, wait_for
from servers import S3, Reply, Web, WebHdfs, exception

EVERY_KIND = pytest.mark.parametrize("kind", [Web, S3, WebHdfs])
EMAIL = "rows/user0042/cf:email"


@pytest.fixture
def people(tmp_path):
    """Not compressed, so that its first rows lie far from the trailer."""
    hfile("rewrite", PEOPLE, tmp_path / "people", "--compression=none", "--encoding=none", "--block-size=4K")
    return tmp_path / "people"


def fails_with_eio(action):
    with pytest.raises(OSError) as raised:
        action()
    return raised.value.errno == errno.EIO


@EVERY_KIND
def test_passing_faults_are_tried_again(serve, people, kind):
    server = serve(kind)
    server.fail_next(Reply(503), Reply(429), Reply(200, b"x" * 100, sent=10))
    assert hfile("scan", *server.options(), server.url("people")) == hfile("scan", people)


@pytest.mark.parametrize(("status", "requests"), [(500, 3), (429, 3), (403, 1)])
def test_tries_are_bounded(serve, status, requests):
    server = serve(Web)
    server.fault = lambda _: Reply(status)
    assert f"{server.url('f')}: the server answers {status}" in refusal("info", "-oretries=2", server.url("f"))
    assert len(server.requests) == requests


def test_silent_server_times_out(serve):
    server = serve(Web)
    server.fault = server.stall
    assert "too slow" in refusal("info", "-otimeout=1,retries=100", server.url("f"))
    assert len(server.requests) <= 2


@EVERY_KIND
def test_outage_is_eio_with_its_cause_and_then_passes(serve, daemon, people, kind):
    server = serve(kind)
    started = daemon(server.url("people"), "-oretries=0", *server.options())
    server.fault = lambda _: Reply(503)
    assert fails_with_eio((started.point / EMAIL).read_bytes)
    assert "the server answers 503" in started.log() and "offset" in started.log()
    server.fault = lambda _: None
    assert (started.point / EMAIL).read_text() == "user0042@example.org"


def test_reader_of_a_silent_server_can_be_killed(serve, mount, people):
    server = serve(Web)
    point, count = mount(server.url("people"), "-otimeout=1000"), len(server.requests)
    server.fault = server.stall
    with subprocess.Popen(["cat", point / EMAIL]) as reader:
        wait_for(lambda: len(server.requests) > count)
        reader.terminate()
        assert reader.wait(100) == -signal.SIGTERM
    server.fault = lambda _: None
    assert (point / EMAIL).read_text() == "user0042@example.org"


@pytest.mark.parametrize("kind", [S3, WebHdfs])
def test_no_failed_request_makes_a_table_look_different(serve, tables, kind):
    """Each request in turn fails, once."""
    server, path = serve(kind, tables), next((tables / TABLE_PATHS["history"]).glob("[0-9a-f]*/b")).relative_to(tables)
    words = ["scan", "--versions=1000", "-otable,retries=0", *server.options(), server.url(path)]
    expected = hfile(*words)
    for number in range(len(server.requests)):
        server.fail_next(*[None] * number, Reply(503))
        done = run(HFILE, *words, status=(0, 2))
        assert b"503" in done.stderr if done.returncode else done.stdout == expected


@pytest.mark.parametrize("options", [["-otable"], []])
def test_store_file_that_met_an_outage_opens_later(serve, mount, tables, options):
    server, table = serve(S3, tables), tables / TABLE_PATHS["history"]
    point = mount(server.url(TABLE_PATHS["history"]), "-oretries=0", *options, *server.options())
    file = next(table.glob("[0-9a-f]*/b/[0-9a-f]*")).relative_to(table)
    stream = point / ("files" if options else "") / file / "cells.tsv"
    server.fault = lambda request: request.is_ranged and Reply(503)
    assert fails_with_eio(stream.read_bytes)
    server.fault = lambda _: None
    assert stream.read_bytes() == hfile("scan", table / file)


def test_salvage_does_not_take_an_outage_for_damage(serve, people, tmp_path):
    server = serve(Web)
    for number in range(4):
        server.fail_next(*[None] * number, Reply(503))
        done = run(HFILE, "salvage", "-oretries=0", "--force", server.url("people"), tmp_path / "out", status=(0, 2))
        assert b"server" in done.stderr if done.returncode else hfile("scan", tmp_path / "out") == hfile("scan", people)


def test_unreadable_range_ahead_does_not_fail_a_scan_before_it(serve, people):
    server = serve(WebHdfs)
    server.fault = lambda request: int(request.query.get("length", 0)) > 40000 and exception(403, "BlockMissing")
    assert hfile("scan", server.url("people")) == hfile("scan", people)


@EVERY_KIND
@pytest.mark.parametrize("change", ["replace", "cut", "delete"])
def test_changed_object_is_detected(serve, daemon, people, kind, change):
    server = serve(kind)
    started = daemon(server.url("people"), *server.options())
    if change == "replace":
        os.replace(shutil.copy(people, people.with_name("new")), people)
    else:
        os.truncate(people, 10) if change == "cut" else people.unlink()
    assert fails_with_eio((started.point / EMAIL).read_bytes)
    assert "has changed or gone since it was opened" in started.log()


def test_server_that_ignores_range(serve, people):
    server = serve(Web)
    server.fault = lambda _: Reply(200, people.read_bytes())
    assert "ignores Range" in refusal("info", server.url("people"))


@pytest.mark.parametrize("place", ["bytes 1-{size}/{total}", "bytes 0-{last}/*", "bytes 0-0/{total}", ""])
def test_other_bytes_than_were_asked_for(serve, people, place):
    def misplace(request):
        reply = server.answer(request)
        text = place.format(size=len(reply.body), last=len(reply.body) - 1, total=people.stat().st_size)
        return "=0-" in request.headers["Range"] and reply._replace(headers=reply.headers | {"Content-Range": text})

    server = serve(Web)
    server.fault = misplace
    assert "other bytes than were asked for" in refusal("scan", server.url("people"))


@pytest.mark.parametrize(("body", "word"), [(b"x", "fewer"), (b"x" * 10**6, "more")], ids=["short", "long"])
def test_webhdfs_sends_the_wrong_length(serve, people, body, word):
    server = serve(WebHdfs)
    server.fault = lambda request: request.is_ranged and Reply(200, body)
    assert f"sends {word} than" in refusal("info", server.url("people"))


@pytest.mark.parametrize("kind", [S3, WebHdfs])
def test_listing_that_repeats_itself(serve, kind):
    def forget(request):
        query = {
            name: value for name, value in request.query.items() if name not in ("startafter", "continuation-token")
        }
        return server.answer(request._replace(query=query))

    server = serve(kind, FILES)
    server.fault = forget
    assert "repeats itself" in refusal("ls", *server.options(), server.url(""))


@pytest.mark.parametrize("kind", [S3, WebHdfs])
@pytest.mark.parametrize("body", [b"", b"<html>Sign in</html>", b"{}", b"<ListBucketResult><Contents>"])
def test_answer_from_some_other_service(serve, kind, body):
    server = serve(kind)
    server.fault = lambda _: Reply(200, body)
    assert "malformed" in refusal("ls", *server.options(), server.url(""))


def test_server_text_stays_text(serve):
    server = serve(WebHdfs)
    server.fault = lambda _: exception(403, "StandbyException", "\x1b[2Jnot active\n\tat stack")
    assert refusal("info", server.url("f")).endswith("403, StandbyException: \\x1B[2Jnot active\n")


@pytest.mark.parametrize(
    ("location", "expected"), [("/f", "more than 10 times"), ("file:///dev/null", "not http or https")]
)
def test_bad_redirects(serve, location, expected):
    server = serve(Web)
    server.fault = lambda _: Reply(302, headers={"Location": location})
    assert expected in refusal("info", server.url("f"))
