"""Servers on loopback: one that serves a folder by plain HTTP, WebHDFS or as an object store, and misbehaves on demand;
and moto."""

import contextlib
import json
import logging
import re
import ssl
import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import starmap
from typing import NamedTuple
from urllib.parse import parse_qsl, quote, quote_plus, unquote, urlsplit

import boto3
from botocore.auth import S3SigV4Auth
from botocore.awsrequest import AWSRequest
from botocore.credentials import Credentials
from moto.server import ThreadedMotoServer

KEY_ID, SECRET, TOKEN = "TESTKEYID", "test/secret+key", "test/session+token=="
KEYS = {"AWS_ACCESS_KEY_ID": KEY_ID, "AWS_SECRET_ACCESS_KEY": SECRET}
PAGE_SIZE = 2


class Request(NamedTuple):
    path: str
    query: dict
    headers: object
    target: str
    port: int
    method: str
    form: dict

    @property
    def is_ranged(self):
        return "Range" in self.headers or self.query.get("op") == "OPEN"


class Reply(NamedTuple):
    status: int
    body: bytes = b""
    headers: dict = {}
    sent: int | None = None  # the connection drops after so many bytes of the body


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def do_GET(self):
        url = urlsplit(self.path)
        query = dict(parse_qsl(url.query, keep_blank_values=True))
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()))
        request = Request(unquote(url.path), query, self.headers, self.path, self.client_address[1], self.command, form)
        self.server.requests.append(request)
        reply = self.server.fault(request) or self.server.answer(request)
        self.send_response(reply.status)
        for name, value in (reply.headers | {"Content-Length": len(reply.body)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body[: reply.sent])
        self.close_connection = reply.sent is not None

    do_PUT = do_POST = do_GET

    def handle(self):
        with contextlib.suppress(OSError):  # the client may leave at any point
            super().handle()

    def log_message(self, *_):
        pass


class Web(ThreadingHTTPServer):
    """`fault` sees each request first, and may answer it."""

    request_queue_size = 128

    def __init__(self, folder, certificate=None):
        super().__init__(("127.0.0.1", 0), Handler)
        self.folder, self.requests, self.fault = folder, [], lambda _: None
        self.address = f"127.0.0.1:{self.server_port}"
        self.origin = f"{'https' if certificate else 'http'}://{self.address}"
        self.closing = threading.Event()
        if certificate:
            context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
            context.load_cert_chain(certificate)
            self.socket = context.wrap_socket(self.socket, server_side=True)
        threading.Thread(target=self.serve_forever, args=[0.01]).start()

    def stop(self):
        self.closing.set()
        self.shutdown()
        self.server_close()

    def url(self, name):
        return f"{self.origin}/{name}"

    def options(self):
        return []

    def ranged(self):
        return [request for request in self.requests if request.is_ranged]

    def fail_next(self, *replies):
        left = list(replies)
        self.fault = lambda _: left.pop(0) if left else None

    def stall(self, _):
        self.closing.wait()
        return Reply(500)

    def answer(self, request):
        return self.send_range(self.folder / request.path[1:], request)

    def send_range(self, path, request):
        if not path.is_file():
            return Reply(404, b"<Error><Code>NoSuchKey</Code></Error>")
        facts = path.stat()
        first, last = request.headers["Range"].removeprefix("bytes=").split("-")
        start = int(first) if first else max(facts.st_size - int(last), 0)
        body = read(path, start, int(last) + 1 - start if first else -1)
        headers = {
            "ETag": f'"{facts.st_ino}-{facts.st_mtime_ns}"',
            "Last-Modified": formatdate(facts.st_mtime, usegmt=True),
        }
        place = {"Content-Range": f"bytes {start}-{start + len(body) - 1}/{facts.st_size}"}
        return Reply(206, body, headers | place) if body else Reply(416)


def read(path, offset, size):
    with path.open("rb") as file:
        file.seek(offset)
        return file.read(size)


class Store(Web):
    """The folder is the bucket `bucket`. An empty folder has no key."""

    page_size = PAGE_SIZE

    def options(self):
        return [f"-oendpoint={self.origin}"]

    def page(self, prefix, delimiter, token):
        """Some keys, each with its size, which is None for a prefix; and the token for the next page."""
        above = self.folder / prefix.rpartition("/")[0]
        paths = above.glob("*") if delimiter else (path for path in above.rglob("*") if path.is_file())
        keys = {str(path.relative_to(self.folder)) + "/" * path.is_dir(): path for path in paths}
        start = int((token or "=/0")[2:])
        left = sorted(key for key in keys if key.startswith(prefix))[start:]
        found = [(key, None if key.endswith("/") else keys[key].stat().st_size) for key in left[: self.page_size]]
        return found, f"=/{start + self.page_size}" * (len(left) > self.page_size)


class S3(Store):
    """AWS's own library checks each signature, which moto does not."""

    region, token, secret = "us-east-1", None, SECRET

    def url(self, name):
        return f"s3://bucket/{name}"

    def is_signed(self, request):
        claim = re.fullmatch(
            r".* Credential=(.*), SignedHeaders=(.*), Signature=(.*)", request.headers["Authorization"] or ""
        )
        if not claim or request.headers["x-amz-security-token"] != self.token:
            return False
        names = {*claim[2].split(";"), "host", "x-amz-content-sha256", *(n for n in request.headers if "x-amz" in n)}
        copy = AWSRequest("GET", self.origin + request.target, {name: request.headers[name] for name in names})
        copy.context["timestamp"] = request.headers["x-amz-date"]
        signer = S3SigV4Auth(Credentials(KEY_ID, self.secret), "s3", self.region)
        signature = signer.signature(signer.string_to_sign(copy, signer.canonical_request(copy)), copy)
        return (claim[1], claim[3]) == (signer.scope(copy), signature)

    def answer(self, request):
        if not self.is_signed(request):
            echo = f"<Error><Code>AccessDenied</Code><Message>{self.token}</Message></Error>"
            return Reply(403, echo.encode(), {"x-amz-bucket-region": self.region})
        if "list-type" in request.query:
            return self.list(*map(request.query.get, ["prefix", "delimiter", "continuation-token"]))
        return self.send_range(self.folder / request.path.removeprefix("/bucket/"), request)

    def list(self, *asked):
        def item(key, size):
            if size is None:
                return f"<CommonPrefixes><Prefix>{quote_plus(key, safe='/')}</Prefix></CommonPrefixes>"
            return f"<Contents><Key>{quote_plus(key, safe='/')}</Key><Size>{size}</Size></Contents>"

        keys, token = self.page(*asked)
        more = f"true</IsTruncated><NextContinuationToken>{token}</NextContinuationToken>"
        head = f"<EncodingType>url</EncodingType><IsTruncated>{more if token else 'false</IsTruncated>'}"
        return Reply(200, f"<ListBucketResult>{head}{''.join(starmap(item, keys))}</ListBucketResult>".encode())


class Gcs(Store):
    """It needs the bearer's `token`, if that is set."""

    token = None

    def url(self, name):
        return f"gs://bucket/{name}"

    def answer(self, request):
        if self.token and request.headers["Authorization"] != f"Bearer {self.token}":
            return Reply(401)
        if request.path != "/storage/v1/b/bucket/o":
            return self.send_range(self.folder / request.path.removeprefix("/download/storage/v1/b/bucket/o/"), request)
        keys, token = self.page(*map(request.query.get, ["prefix", "delimiter", "pageToken"]))
        page = {
            "kind": "storage#objects",
            "prefixes": [key for key, size in keys if size is None],
            "nextPageToken": token,
        }
        page["items"] = [{"name": key, "size": str(size)} for key, size in keys if size is not None]
        return Reply(200, json.dumps({name: value for name, value in page.items() if value}).encode())


class Azure(Store):
    """It needs the bearer's `token`, if that is set. Azurite checks signatures, in tests/conformance."""

    token = None

    def url(self, name):
        return f"abfss://bucket@account.dfs.core.windows.net/{name}"

    def answer(self, request):
        if self.token and request.headers["Authorization"] != f"Bearer {self.token}":
            return Reply(401, b"\xef\xbb\xbf<Error><Code>InvalidAuthenticationInfo</Code></Error>")
        if request.query.get("comp") != "list":
            return (
                Reply(400)
                if "=-" in request.headers["Range"]
                else self.send_range(self.folder / request.path[8:], request)
            )
        keys, token = self.page(request.query.get("prefix", ""), *map(request.query.get, ["delimiter", "marker"]))
        items = "".join(starmap(self.item, keys))
        return Reply(
            200,
            f"\ufeff<EnumerationResults><Blobs>{items}</Blobs><NextMarker>{token}</NextMarker></EnumerationResults>".encode(),
        )

    def item(self, key, size):
        name = f'<Name Encoded="true">{quote(key)}</Name>'
        if size is None:
            return f"<BlobPrefix>{name}</BlobPrefix>"
        facts = f"<Properties><Content-Length>{size}</Content-Length></Properties>"
        return f"<Blob>{name}{facts}<Metadata><Name>x</Name></Metadata></Blob>"


def exception(status, name, message=""):
    return Reply(status, json.dumps({"RemoteException": {"exception": name, "message": message}}).encode())


class WebHdfs(Web):
    """As HttpFS, it sends the bytes itself; or as a namenode, if it is given a `datanode`."""

    datanode = None
    block_size = 1  # of the files in WALs/, which are open, so that only their whole blocks are listed

    def url(self, name):
        return f"{self.origin.replace('https', 'swebhdfs').replace('http', 'webhdfs')}/{name}"

    def answer(self, request):
        path, query = self.folder / request.path.removeprefix("/webhdfs/v1/"), request.query
        if not path.exists():
            return exception(404, "FileNotFoundException")
        if query["op"] == "OPEN" and self.datanode:
            return Reply(307, headers={"Location": self.datanode.origin + request.target})
        if query["op"] == "OPEN":
            return Reply(200, read(path, int(query["offset"]), int(query.get("length", -1))))
        return Reply(200, json.dumps(self.describe(path, query)).encode())

    def describe(self, path, query):
        def status(path):
            facts, kind = path.stat(), "DIRECTORY" if path.is_dir() else "FILE"
            unlisted = facts.st_size % self.block_size if "WALs" in path.parts else 0
            times = {"modificationTime": facts.st_mtime_ns // 10**6, "fileId": facts.st_ino}
            return times | {"pathSuffix": path.name, "type": kind, "length": facts.st_size - unlisted}

        if query["op"] == "GETFILESTATUS":
            return {"FileStatus": status(path)}
        after = query.get("startafter") or unquote(query.get("startAfter", ""))  # as Hadoop's ParamFilter leaves it
        left = [status(each) for each in sorted(path.iterdir()) if each.name > after]
        if query["op"] == "LISTSTATUS":
            return {"FileStatuses": {"FileStatus": left}}
        page = {"FileStatuses": {"FileStatus": left[:PAGE_SIZE]}}
        return {"DirectoryListing": {"partialListing": page, "remainingEntries": len(left[PAGE_SIZE:])}}


def hadoop_settings(settings):
    lines = (f"<property><name>{name}</name><value> {value} </value></property>" for name, value in settings.items())
    return f'<?xml version="1.0"?><!-- \xe9 --><configuration>{"".join(lines)}</configuration>'.encode("latin-1")


class Crowd:
    """A `fault` that holds each of the `wanted` requests until `count` of them are in flight, once."""

    def __init__(self, count, wanted):
        self.barrier, self.wanted, self.has_gathered = threading.Barrier(count, self.gather), wanted, False

    def gather(self):
        self.has_gathered = True

    def __call__(self, request):
        if self.wanted(request) and not self.has_gathered:
            with contextlib.suppress(threading.BrokenBarrierError):
                self.barrier.wait(60)
                self.barrier.abort()


@contextlib.contextmanager
def moto(folder):
    """Yields the endpoint and a client. The folder's files are in the bucket `bucket`."""
    logging.getLogger("werkzeug").setLevel(logging.ERROR)
    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    endpoint = f"http://127.0.0.1:{server.get_host_and_port()[1]}"
    client = boto3.client(
        "s3", "us-east-1", endpoint_url=endpoint, aws_access_key_id=KEY_ID, aws_secret_access_key=SECRET
    )
    client.create_bucket(Bucket="bucket")
    for path in filter(lambda path: path.is_file(), folder.rglob("*")):
        client.put_object(Bucket="bucket", Key=str(path.relative_to(folder)), Body=path.read_bytes())
    try:
        yield endpoint, client
    finally:
        server.stop()
