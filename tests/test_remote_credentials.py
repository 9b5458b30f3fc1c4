"""Credentials are found where users keep them, go only where they are meant to, and are never shown."""

import getpass
import os
from pathlib import Path

import pytest

from corpus import FILES, PEOPLE
from programs import HFILEFS, hfile, refusal, run
from servers import KEY_ID, KEYS, S3, SECRET, TOKEN, Reply, Web, WebHdfs, exception

CONFIG = """\
; a comment
[default]
region = eu-north-1
[profile work]
region=eu-west-3
services = own
dynamodb =
  endpoint_url = none
[profile role]
role_arn = arn
[services own]
s3 =
  endpoint_url = {origin}/
sts =
  endpoint_url = none
"""
CREDENTIALS = f"""\
[default]
aws_access_key_id = other
[work]
aws_access_key_id = {KEY_ID}
aws_secret_access_key = {SECRET}
""".replace("\n", "\r\n")


def reads(server, *options, **rest):
    return hfile("scan", *options, server.url(PEOPLE.name), **rest) == hfile("scan", PEOPLE)


def test_aws_variables(serve):
    server = serve(S3, FILES)
    server.token = TOKEN
    assert reads(server, env=os.environ | {"AWS_SESSION_TOKEN": TOKEN, "AWS_ENDPOINT_URL_S3": server.origin})
    message = refusal("info", *server.options(), server.url("f"), env=os.environ | {"AWS_SESSION_TOKEN": "stale"})
    assert message.endswith("the server answers 403, AccessDenied\n")


def test_aws_profile_files(serve, saved, tmp_path):
    server = serve(S3, FILES)
    server.region = "eu-west-3"
    saved(CONFIG.format(origin=server.origin).encode(), ".aws/config")
    saved(CREDENTIALS.encode(), ".aws/credentials")
    bare = {name: value for name, value in os.environ.items() if not name.startswith("AWS_")} | {"HOME": str(tmp_path)}
    # The region is refused unless the profile's endpoint is found, so nothing can go to Amazon.
    assert reads(server, "-oregion=no place", env=bare | {"AWS_PROFILE": "work"})
    server.requests.clear()
    assert reads(server, "-oprofile=work", *server.options(), env=bare | {"AWS_ACCESS_KEY_ID": "other"})
    assert "/eu-west-3/" in server.requests[0].headers["Authorization"]
    for profile, expected in [
        ("absent", "no AWS profile absent"),
        ("role", "export-credentials"),
        ("default", "one is missing"),
    ]:
        assert expected in refusal("info", f"-oprofile={profile}", *server.options(), server.url("f"), env=bare)


def test_without_keys_requests_are_unsigned(serve):
    server = serve(S3, FILES)
    bare = {name: value for name, value in os.environ.items() if name not in KEYS}
    assert "the request was not signed" in refusal("info", *server.options(), server.url("f"), env=bare)
    assert not any("Authorization" in request.headers for request in server.requests)


def test_bucket_in_another_region_costs_one_request(serve):
    server = serve(S3, FILES)
    server.region = "ap-south-1"
    assert reads(server, *server.options())
    assert sum("/us-east-1/" in request.headers["Authorization"] for request in server.requests) == 1


def test_s3_follows_no_redirect(serve):
    server, other = serve(S3), serve(S3)
    server.fault = lambda request: Reply(307, headers={"Location": other.origin + request.target})
    assert "307" in refusal("info", *server.options(), server.url("f"))
    assert other.requests == []


def test_password_and_signed_query_stay_with_their_server_and_out_of_sight(serve, mount):
    server, other = serve(Web), serve(Web, FILES)
    server.fault = lambda _: Reply(302, headers={"Location": other.url(PEOPLE.name)})
    url = f"http://user:hush@{server.address}/f?Signature=hush/"
    point = mount(url)
    assert hfile("cat", url, "cells.tsv") == (point / "cells.tsv").read_bytes() == hfile("scan", PEOPLE)
    assert all(
        request.headers["Authorization"] and request.query == {"Signature": "hush/"} for request in server.requests
    )
    assert not any(request.headers["Authorization"] or request.query for request in other.requests)
    made = run(HFILEFS, url).stdout.decode().strip()
    shown = [made, Path("/proc/self/mountinfo").read_text(), hfile("verify", url, url).decode()]
    run("fusermount3", "-u", made)
    shown += [(point / name).read_text() for name in ("summary", "summary.json", "layout.svg")]
    server.fault = lambda _: Reply(403)
    assert "hush" not in "".join([*shown, refusal("info", url), refusal(url)])


@pytest.mark.parametrize(
    "url",
    ["s3a://KEY:hu/sh@bucket/f", "s3://KEY:hu?sh@bucket", "webhdfs://me:hush@127.0.0.1:1/f", "abfs://c@KEY:hush@a/f"],
)
def test_credentials_in_other_urls_are_refused_unseen(url):
    message = refusal("info", url)
    assert "credentials do not go in" in message and "sh@" not in message and "KEY" not in message


def test_hdfs_user(serve):
    server = serve(WebHdfs, FILES)
    for options, variables, user in [
        ([], {}, getpass.getuser()),
        ([], {"HADOOP_USER_NAME": "hbase"}, "hbase"),
        (["-ohdfs_user=a&b"], {"HADOOP_USER_NAME": "hbase"}, "a&b"),
    ]:
        assert reads(server, *options, env=os.environ | variables)
        assert server.requests[-1].query["user.name"] == user


def test_delegation_token(serve, saved):
    server, token = serve(WebHdfs, FILES), saved(b"hush-hush_1\n")
    option = f"-odelegation_token_file={token}"
    assert reads(server, option)
    assert all(
        request.query["delegation"] == "hush-hush_1" and "user.name" not in request.query for request in server.requests
    )
    server.fault = lambda request: exception(403, "InvalidToken", request.target)
    message = refusal("info", option, server.url("f"))
    assert "InvalidToken" in message and "hush" not in message
    token.write_bytes(b"HDTS\0\1hush")
    assert "urlString" in refusal("info", option, server.url("f"))


def test_kerberos_without_a_ticket(serve):
    server = serve(WebHdfs)
    server.fault = lambda _: Reply(401, headers={"WWW-Authenticate": "Negotiate"})
    nothing = {"KRB5CCNAME": "MEMORY:", "KRB5_CLIENT_KTNAME": "MEMORY:", "KRB5_CONFIG": os.devnull}
    assert "kinit" in refusal("info", server.url("f"), env=os.environ | nothing)
    assert "user.name" not in server.requests[-1].query


@pytest.mark.parametrize("kind", [Web, S3, WebHdfs])
def test_tls_is_verified(serve, certificate, kind):
    server = serve(kind, FILES, certificate=certificate)
    assert "-o ca_file" in refusal("info", *server.options(), server.url(PEOPLE.name))
    assert server.requests == []
    assert reads(server, f"-oca_file={certificate}", *server.options())


def test_certificate_must_name_the_host(serve, certificate):
    url = serve(Web, FILES, certificate=certificate).url(PEOPLE.name).replace("127.0.0.1", "localhost")
    assert "localhost" in refusal("info", f"-oca_file={certificate}", url).partition(": SSL")[2]


def test_no_redirect_from_tls_to_plain(serve, certificate):
    namenode = serve(WebHdfs, FILES, certificate=certificate)
    namenode.datanode = serve(WebHdfs, FILES)
    assert "not https" in refusal("info", f"-oca_file={certificate}", namenode.url(PEOPLE.name))
    assert namenode.datanode.requests == []
