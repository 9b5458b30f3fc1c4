"""Nameservices, failover, dead datanodes and delegation tokens. tests/conformance has the same on a real HDFS."""

import json
import os
import time

import pytest

from corpus import FILES, PEOPLE
from programs import hfile, refusal, wait_for
from servers import Reply, WebHdfs, exception, hadoop_settings

STANDBY = exception(403, "StandbyException", "Operation category READ is not supported in state standby")


@pytest.fixture
def site(saved, tmp_path, monkeypatch):
    monkeypatch.setenv("HADOOP_CONF_DIR", str(tmp_path))
    return lambda settings, name="hdfs-site.xml": saved(hadoop_settings(settings), name)


@pytest.fixture
def pair(serve, site):
    servers = [serve(WebHdfs, FILES), serve(WebHdfs, FILES)]
    site(
        {"dfs.ha.namenodes.ns": "a, b"}
        | {f"dfs.namenode.http-address.ns.{n}": s.address for n, s in zip("ab", servers)}
    )
    return servers


def reads(origin, *options):
    return hfile("scan", f"{origin}/{PEOPLE.name}", *options) == hfile("scan", PEOPLE)


def test_ways_to_name_a_namenode(serve, site, monkeypatch):
    port = serve(WebHdfs, FILES).server_port
    monkeypatch.setenv("PORT", str(port))
    site({"fs.defaultFS": "hdfs://127.0.0.1:8020/"}, "core-site.xml")
    site({"dfs.namenode.http-address": "0.0.0.0:${env.PORT}"})
    assert all(map(reads, ["hdfs://", "hdfs://127.0.0.1", "hdfs://127.0.0.1:8020"]))
    assert "HADOOP_CONF_DIR" in refusal("info", "hdfs://127.0.0.1:9000/f")
    site(
        {
            "dfs.namenode.rpc-address.ns": "${host}:9000",
            "dfs.namenode.http-address.ns": f"0.0.0.0:{port}",
            "host": "127.0.0.1",
        }
    )
    assert all(map(reads, ["hdfs://ns", "webhdfs://ns", "hdfs://127.0.0.1:9000"]))


def test_https_only(serve, site, certificate):
    server = serve(WebHdfs, FILES, certificate=certificate)
    site({"dfs.http.policy": "HTTPS_ONLY", "dfs.namenode.https-address.ns": server.address})
    assert reads("hdfs://ns", f"-oca_file={certificate}")


def test_malformed_settings_stop_only_what_needs_them(serve, site):
    site({}).write_bytes(b"<configuration><property>")
    assert "hdfs-site.xml: this is not well-formed" in refusal("info", "hdfs://ns/f")
    assert reads(serve(WebHdfs, FILES).url("").rstrip("/"))


def test_standby_is_asked_once(pair):
    pair[0].fault = lambda _: STANDBY
    assert reads("hdfs://ns", "-oretries=0") and len(pair[0].requests) == 1


def test_scan_waits_out_a_failover(pair):
    """The first dies in the middle. The second stays a standby for more tries than -o retries allows."""
    pair[0].fault = lambda _: len(pair[0].requests) > 1 and Reply(200, b"{}", sent=0)
    pair[1].fail_next(STANDBY, STANDBY, exception(403, "RetriableException"))
    assert reads("hdfs://ns", "-oretries=1") and len(pair[1].ranged()) > 0


def test_no_active_namenode(pair):
    pair[0].fault = pair[1].fault = lambda _: STANDBY
    assert "no namenode is active" in refusal("info", "-otimeout=1", "hdfs://ns/f")


def test_dead_datanode_is_excluded_by_the_name_that_the_namenode_knows(serve):
    namenode, nodes = (
        serve(WebHdfs, FILES),
        {"10.0.0.1:9866": serve(WebHdfs, FILES), "10.0.0.2:9866": serve(WebHdfs, FILES)},
    )
    dead, alive = nodes.values()

    def choose(request):
        left = [node for name, node in nodes.items() if name not in request.query.get("excludedatanodes", "")]
        if request.query["op"] == "GET_BLOCK_LOCATIONS":
            places = [
                {"hostName": "127.0.0.1", "infoPort": node.server_port, "ipAddr": name[:8], "xferPort": 9866}
                for name, node in nodes.items()
            ]
            return Reply(200, json.dumps({"LocatedBlocks": {"locatedBlocks": [{"locations": places}]}}).encode())
        namenode.datanode = left and left[0]
        return request.is_ranged and not left and exception(403, "IOException", "No active nodes contain this block")

    namenode.fault, dead.fault = choose, lambda _: Reply(200, b"cut", sent=1)
    assert reads(namenode.url("").rstrip("/")) and len(dead.requests) == 1 == len(alive.requests)
    dead.fail_next(Reply(500))
    alive.fault = lambda _: Reply(500)
    assert reads(namenode.url("").rstrip("/"))


class Kerberized(WebHdfs):
    """It takes a request that names no user for one with a ticket."""

    life, tokens = 86400, ()

    def answer(self, request):
        operation, token = request.query["op"], request.query.get("delegation")
        if "user.name" in request.query:
            return Reply(401, headers={"WWW-Authenticate": "Negotiate"})
        if operation == "GETDELEGATIONTOKEN":
            self.tokens = [f"token{len(self.requests)}"]
            return Reply(200, json.dumps({"Token": {"urlString": self.tokens[0]}}).encode())
        if operation.endswith("DELEGATIONTOKEN"):
            assert request.method == "PUT" and not token
            return Reply(200, json.dumps({"long": int(1000 * (time.time() + self.life))}).encode())
        return super().answer(request) if token in self.tokens else exception(403, "InvalidToken")

    def dealings(self):
        return [
            request.query["op"].removesuffix("DELEGATIONTOKEN")
            for request in self.requests
            if "TOKEN" in request.query["op"]
        ]


@pytest.fixture
def kerberized(serve, monkeypatch):
    for name, value in {"KRB5CCNAME": "MEMORY:", "KRB5_CLIENT_KTNAME": "MEMORY:", "KRB5_CONFIG": os.devnull}.items():
        monkeypatch.setenv(name, value)
    return serve(Kerberized, FILES)


def test_one_token_serves_a_command_and_is_cancelled(kerberized):
    assert reads(kerberized.url("").rstrip("/")) and kerberized.dealings() == ["GET", "RENEW", "CANCEL"]
    assert kerberized.requests[-1].query["token"] == kerberized.tokens[0]


def test_mount_renews_its_token_and_replaces_one_that_has_ended(kerberized, daemon):
    kerberized.life = 2
    started, names = daemon(kerberized.url("")), iter(sorted(FILES.glob("2.6-*.hfile")))

    def read_another():
        return (started.point / next(names).name / "trailer/version").read_text()

    wait_for(lambda: read_another() and (kerberized.dealings().count("RENEW") > 1 or time.sleep(0.3)))
    assert kerberized.dealings().count("GET") == 1
    kerberized.tokens = ()
    assert read_another() and kerberized.dealings().count("GET") == 2
    started.stop()
    assert kerberized.dealings()[-1] == "CANCEL"
