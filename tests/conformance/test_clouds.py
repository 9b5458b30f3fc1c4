"""Each cloud's emulator, filled by that cloud's own client library or by its documented upload."""

import base64
import contextlib
import os
import socket
import subprocess
import urllib.request
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from urllib.parse import quote

import pytest
from azure.storage.blob import ContainerClient, generate_container_sas

from corpus import PEOPLE
from everywhere import CASES, check_as_from_disk
from programs import TOP, hfile, refusal, wait_for
from servers import KEYS, moto

EMULATORS = TOP / "build/emulators"
KEY = base64.b64encode(b"a key for tests").decode()
ODD = "odd/a b+c%20&<é>?#"

pytestmark = pytest.mark.parallel


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextlib.contextmanager
def listening(port, *words, **options):
    def is_up():
        assert process.poll() is None
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen(
        list(map(str, words)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, **options
    ) as process:
        try:
            wait_for(is_up)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()


def fill(corpora, upload):
    objects = {str(path.relative_to(corpora)): path.read_bytes() for path in corpora.rglob("*") if path.is_file()}
    objects |= {ODD: PEOPLE.read_bytes(), "odd/empty": b""}
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(upload, objects, objects.values()))


@pytest.fixture(scope="module")
def s3(corpora, tmp_path_factory):
    with moto(tmp_path_factory.mktemp("empty")) as (endpoint, client):
        fill(corpora, lambda key, content: client.put_object(Bucket="bucket", Key=key, Body=content))
        yield "s3://bucket", os.environ | KEYS | {"AWS_ENDPOINT_URL": endpoint}


@pytest.fixture(scope="module")
def gcs(corpora):
    def post(target, content):
        request = urllib.request.Request(endpoint + target, content, {"Content-Type": "application/octet-stream"})
        urllib.request.urlopen(request).close()

    port = free_port()
    with listening(
        port, EMULATORS / "fake-gcs-server", "-scheme=http", "-host=127.0.0.1", f"-port={port}", "-backend=memory"
    ) as endpoint:
        post("/storage/v1/b", b'{"name": "bucket"}')
        fill(
            corpora,
            lambda key, content: post(f"/upload/storage/v1/b/bucket/o?uploadType=media&name={quote(key)}", content),
        )
        yield "gs://bucket", os.environ | {"STORAGE_EMULATOR_HOST": endpoint}


@pytest.fixture(scope="module")
def azure(corpora, tmp_path_factory):
    port = free_port()
    words = [EMULATORS / "node_modules/.bin/azurite-blob", "--blobHost=127.0.0.1", f"--blobPort={port}"]
    words += ["--disableTelemetry", "--inMemoryPersistence", "--silent"]
    with listening(
        port, *words, env=os.environ | {"AZURITE_ACCOUNTS": f"account:{KEY}"}, cwd=tmp_path_factory.mktemp("azurite")
    ) as endpoint:
        connection = (
            f"DefaultEndpointsProtocol=http;AccountName=account;AccountKey={KEY};BlobEndpoint={endpoint}/account"
        )
        client = ContainerClient.from_connection_string(connection, "bucket")
        client.create_container()
        fill(corpora, client.upload_blob)
        for name in ("odd", "odd/marked"):
            client.upload_blob(name, b"", metadata={"hdi_isfolder": "true"})
        yield (
            "abfss://bucket@account.dfs.core.windows.net",
            os.environ | {"AZURE_STORAGE_CONNECTION_STRING": connection},
        )


@pytest.fixture(params=[pytest.param(name, marks=pytest.mark.xdist_group(name)) for name in ("s3", "gcs", "azure")])
def cloud(request):
    return request.getfixturevalue(request.param)


@pytest.mark.parametrize("name", CASES)
def test_corpora_are_as_from_disk(cloud, corpora, name):
    check_as_from_disk(name, corpora, cloud[0], env=cloud[1])


def test_odd_names_and_what_is_absent(cloud):
    url, variables = cloud
    assert hfile("scan", f"{url}/{ODD}", env=variables) == hfile("scan", PEOPLE)
    assert hfile("cat", f"{url}/odd", "empty", env=variables) == b""
    assert "404" in refusal("ls", f"{url}/od", env=variables)


@pytest.mark.xdist_group("azure")
def test_azures_folders_and_signatures(azure):
    url, variables = azure[0].replace("abfss", "wasb").replace("dfs", "blob"), dict(azure[1])
    assert hfile("ls", f"{url}/odd", env=variables).decode().splitlines() == [ODD[4:], "empty", "marked"]
    assert hfile("ls", f"{url}/odd/marked", env=variables) == b""
    endpoint = "-oendpoint=" + variables.pop("AZURE_STORAGE_CONNECTION_STRING").rpartition("=")[2]
    assert "403" in refusal("ls", endpoint, url, env=variables | {"AZURE_STORAGE_KEY": "d3Jvbmc="})
    ends = datetime.now(UTC) + timedelta(hours=1)
    signature = generate_container_sas("account", "bucket", KEY, permission="rl", expiry=ends)
    assert (
        hfile(
            "get",
            endpoint,
            f"{url}/odd/empty/../{ODD[4:]}",
            "user0042",
            "cf:city",
            env=variables | {"AZURE_STORAGE_SAS_TOKEN": signature},
        )
        == b"Oslo"
    )
