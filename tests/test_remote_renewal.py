"""A mount outlives its credentials, and each cloud's are found where its own tools keep them."""

import base64
import json
import os
import sys
from datetime import UTC, datetime, timedelta

import pytest
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa

from corpus import FILES, PEOPLE
from programs import hfile, refusal, wait_for
from servers import KEY_ID, KEYS, S3, SECRET, Azure, Gcs, Reply, Web, WebHdfs, exception

EXPIRED = Reply(400, b"<Error><Code>ExpiredToken</Code></Error>")


@pytest.fixture
def reader(daemon, tmp_path):
    """Mounts a file, and returns the daemon and a function that reads a block that it has not read before."""
    hfile(
        "create", tmp_path / "f", input=b"".join(b"%03d\tcf\tq\t1\tPut\t%s\n" % (n, b"v" * 70000) for n in range(300))
    )
    rows = iter(range(290, 0, -1))

    def start(server, *options):
        started = daemon(server.url("f"), *options, *server.options())
        return started, lambda: len((started.point / f"rows/{next(rows):03}/cf:q").read_bytes()) == 70000

    return start


@pytest.fixture
def profile(saved, monkeypatch, serve):
    """Returns a function that writes the default profile anew."""
    for name in KEYS:
        monkeypatch.delenv(name)
    monkeypatch.setenv("AWS_SHARED_CREDENTIALS_FILE", str(saved(b"", "credentials")))
    return lambda lines: saved(f"[default]\n{lines}".encode(), "credentials")


def test_changed_aws_file_is_read_again(serve, reader, profile):
    server = serve(S3)
    profile(f"aws_access_key_id = {KEY_ID}\naws_secret_access_key = {SECRET}")
    started, read = reader(server)
    server.secret = "second"
    server.fault = lambda request: not server.is_signed(request) and EXPIRED
    with pytest.raises(OSError, match="Input/output"):
        read()
    assert "the AWS key has expired" in started.log()
    profile(f"aws_access_key_id = {KEY_ID}\naws_secret_access_key = second")
    assert read()


def issued(token, life):
    ends = (datetime.now(UTC) + timedelta(seconds=life)).isoformat(timespec="seconds")
    keys = {"AccessKeyId": KEY_ID, "SecretAccessKey": SECRET, "SessionToken": token}
    return json.dumps({"Version": 1, "Expiration": ends, **keys}).encode()


def test_credential_process_runs_again_on_a_refusal_and_before_the_end(serve, reader, profile, saved, tmp_path):
    server, answer = serve(S3), saved(issued("first", 3600), "an answer")
    profile(f"sso_session = s\ncredential_process = sh -c 'echo >> \"$0.runs\"; cat \"$0\"' '{answer}'")
    server.token = "first"
    _, read = reader(server)
    assert read() and read() and (tmp_path / "an answer.runs").read_text() == "\n"

    answer.write_bytes(issued("second", 2))
    server.token, server.fault = "second", lambda request: not server.is_signed(request) and EXPIRED
    assert read()
    answer.write_bytes(issued("third", 3600))
    server.fault = lambda request: setattr(server, "token", request.headers["x-amz-security-token"])
    wait_for(lambda: read() and (server.token == "third" or server.closing.wait(0.1)))


@pytest.mark.parametrize(
    ("command", "said"),
    [
        (r"sh -c 'printf \"log\\033in\" >&2; exit 1' hush", r"it failed, and said: log\x1Bin"),
        ("echo hush", "does not print AWS's JSON"),
        ("absent hush", "No such file"),
        ("'hush", "not closed"),
        ("sleep 999", "did not end within"),
        ("yes hush", "credential_process"),
    ],
)
def test_credential_process_that_fails(serve, profile, command, said):
    server = serve(S3)
    profile("credential_process = " + command.replace('\\"', '"'))
    message = refusal("info", "-otimeout=1", *server.options(), server.url("f"))
    assert said in message and "hush" not in message and not server.requests


@pytest.fixture
def authority(serve):
    """Gives the tokens t1, t2 and so on."""
    server = serve(Web)
    server.fault = lambda _: Reply(
        200, json.dumps({"access_token": f"t{len(server.requests)}", "expires_in": 3599}).encode()
    )
    return server


def outlives_its_token(server, reader):
    server.token = "t1"
    _, read = reader(server)
    assert read() and read()
    server.token = "t2"
    return read()


def test_google_service_account(serve, reader, authority, saved, monkeypatch):
    key = rsa.generate_private_key(65537, 2048)
    text = key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    account = {
        "type": "service_account",
        "client_email": "a@b.invalid",
        "private_key": text.decode(),
        "token_uri": authority.url("t"),
    }
    monkeypatch.setenv("GOOGLE_APPLICATION_CREDENTIALS", str(saved(json.dumps(account).encode())))
    assert outlives_its_token(serve(Gcs), reader) and len(authority.requests) == 2
    signed, _, signature = authority.requests[0].form["assertion"].rpartition(".")
    key.public_key().verify(
        base64.urlsafe_b64decode(signature + "=="), signed.encode(), padding.PKCS1v15(), hashes.SHA256()
    )
    head, claims = (json.loads(base64.urlsafe_b64decode(part + "==")) for part in signed.split("."))
    assert (head["alg"], claims["iss"], claims["aud"], claims["exp"] - claims["iat"]) == (
        "RS256",
        "a@b.invalid",
        authority.url("t"),
        3600,
    )
    assert claims["scope"].endswith("/devstorage.read_only")


def test_gclouds_login(serve, reader, authority, saved, tmp_path, monkeypatch):
    login = {"client_id": "i", "client_secret": "hush", "refresh_token": "1//r+"}
    more = {"type": "authorized_user", "quota_project_id": "billed", "token_uri": authority.url("t")}
    saved(json.dumps(login | more).encode(), "application_default_credentials.json")
    monkeypatch.setenv("CLOUDSDK_CONFIG", str(tmp_path))
    server = serve(Gcs)
    assert outlives_its_token(server, reader) and server.requests[0].headers["x-goog-user-project"] == "billed"
    assert authority.requests[0].form == login | {"grant_type": "refresh_token"}
    assert "anonymous" in refusal("info", server.url("f"), env=os.environ | {"STORAGE_EMULATOR_HOST": server.address})
    authority.fault = lambda _: Reply(400, b'{"error": "invalid_grant", "error_description": "hush"}')
    message = refusal("info", *server.options(), server.url("f"))
    assert "has expired or was revoked" in message and "hush" not in message


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (b"{", "as JSON"),
        (b'{"type": "external_account"}', "token_command"),
        (b'{"type": "service_account"}', "private_key"),
        (None, "No such file"),
    ],
)
def test_google_credentials_that_do_not_serve(serve, saved, content, said):
    server, path = serve(Gcs), str(saved(content)) if content else "absent"
    assert said in refusal(
        "info", *server.options(), server.url("f"), env=os.environ | {"GOOGLE_APPLICATION_CREDENTIALS": path}
    )
    assert not server.requests


def test_azure_service_principal(serve, reader, authority, monkeypatch):
    for name, value in {
        "TENANT_ID": "us",
        "CLIENT_ID": "i",
        "CLIENT_SECRET": "s&",
        "AUTHORITY_HOST": authority.origin,
    }.items():
        monkeypatch.setenv(f"AZURE_{name}", value)
    assert outlives_its_token(serve(Azure), reader) and authority.requests[0].path == "/us/oauth2/v2.0/token"
    assert authority.requests[0].form.items() >= {
        ("client_secret", "s&"),
        ("scope", "https://storage.azure.com/.default"),
    }


def test_azure_credential_goes_only_to_its_account(serve, saved, tmp_path):
    server = serve(Azure, FILES)
    key = "<property><name>fs.azure.account.key.account.blob.core.windows.net</name><value>a2V5</value></property>"
    saved(f"<configuration>{key}</configuration>".encode(), "core-site.xml")
    for variables, header, signature in [
        ({"AZURE_STORAGE_KEY": "a2V5"}, "SharedKey account", None),
        ({"AZURE_STORAGE_KEY": "a2V5", "AZURE_STORAGE_ACCOUNT": "other"}, "", None),
        ({"AZURE_STORAGE_CONNECTION_STRING": "AccountName=other;AccountKey=a2V5"}, "", None),
        ({"AZURE_STORAGE_CONNECTION_STRING": "AccountName=account;SharedAccessSignature=sv=1&sig=a%2B"}, "", "a+"),
        ({"AZURE_STORAGE_SAS_TOKEN": "?sig=b"}, "", "b"),
        ({"HADOOP_CONF_DIR": str(tmp_path)}, "SharedKey account", None),
    ]:
        assert hfile("ls", *server.options(), server.url(""), env=os.environ | variables) == hfile("ls", FILES)
        last = server.requests[-1]
        assert ((last.headers["Authorization"] or "").partition(":")[0], last.query.get("sig")) == (header, signature)


@pytest.mark.parametrize("kind", [Gcs, Azure])
def test_token_command(serve, reader, saved, kind):
    server, token = serve(kind), saved(b"t1\n")
    server.token = "t1"
    started, read = reader(server, f"-otoken_command={sys.executable} -c 'print(open(\"{token}\").read())'")
    server.token = "t2"
    with pytest.raises(OSError, match="Input/output"):
        read()
    assert "has expired" in started.log()
    token.write_bytes(b"t2")
    assert read()
    token.write_bytes(b"t2\r\nHost: other")
    assert "more than that" in refusal(
        "info", f"-otoken_command=cat {token}", *server.options(), server.url(PEOPLE.name)
    )


def test_changed_delegation_token_file_is_read_again(serve, reader, saved):
    server, token = serve(WebHdfs), saved(b"first")
    started, read = reader(server, f"-odelegation_token_file={token}")
    server.fault = lambda request: request.query["delegation"] == "first" and exception(403, "InvalidToken")
    with pytest.raises(OSError, match="Input/output"):
        read()
    assert "may have expired" in started.log()
    token.write_bytes(b"second")
    assert read()
    started.stop()
    assert {request.method for request in server.requests} == {"GET"}
