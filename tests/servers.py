"""Servers on loopback: one that serves a folder by plain HTTP, S3 or WebHDFS and misbehaves on demand, and moto."""

import contextlib
import json
import logging
import re
import ssl
import threading
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qsl, quote_plus, unquote, urlsplit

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
        request = Request(unquote(url.path), query, self.headers, self.path, self.client_address[1])
        self.server.requests.append(request)
        reply = self.server.fault(request) or self.server.answer(request)
        self.send_response(reply.status)
        for name, value in (reply.headers | {"Content-Length": len(reply.body)}).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(reply.body[: reply.sent])
        self.close_connection = reply.sent is not None

    def handle(self):
        with contextlib.suppress(OSError):  # the client may leave at any point
            super().handle()

    def log_message(self, *_):
        pass


class Web(ThreadingHTTPServer):
    """`fault` sees each request first, and may answer it."""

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


class S3(Web):
    """The folder is the bucket `bucket`. AWS's own library checks each signature, which moto does not."""

    region, token = "us-east-1", None

    def url(self, name):
        return f"s3://bucket/{name}"

    def options(self):
        return [f"-oendpoint={self.origin}"]

    def is_signed(self, request):
        claim = re.fullmatch(
            r".* Credential=(.*), SignedHeaders=(.*), Signature=(.*)", request.headers["Authorization"] or ""
        )
        if not claim or request.headers["x-amz-security-token"] != self.token:
            return False
        names = {*claim[2].split(";"), "host", "x-amz-content-sha256", *(n for n in request.headers if "x-amz" in n)}
        copy = AWSRequest("GET", self.origin + request.target, {name: request.headers[name] for name in names})
        copy.context["timestamp"] = request.headers["x-amz-date"]
        signer = S3SigV4Auth(Credentials(KEY_ID, SECRET), "s3", self.region)
        signature = signer.signature(signer.string_to_sign(copy, signer.canonical_request(copy)), copy)
        return (claim[1], claim[3]) == (signer.scope(copy), signature)

    def answer(self, request):
        if not self.is_signed(request):
            echo = f"<Error><Code>AccessDenied</Code><Message>{self.token}</Message></Error>"
            return Reply(403, echo.encode(), {"x-amz-bucket-region": self.region})
        if "list-type" in request.query:
            return self.list(request.query["prefix"], int(request.query.get("continuation-token", "=/0")[2:]))
        return self.send_range(self.folder / request.path.removeprefix("/bucket/"), request)

    def list(self, prefix, start):
        def item(path):
            key = quote_plus(prefix + path.name, safe="/")
            if path.is_dir():
                return f"<CommonPrefixes><Prefix>{key}/</Prefix></CommonPrefixes>"
            return f"<Contents><Key>{key}</Key><Size>{path.stat().st_size}</Size></Contents>"

        paths, end = sorted((self.folder / prefix).glob("*")), start + PAGE_SIZE
        more = f"true</IsTruncated><NextContinuationToken>=/{end}</NextContinuationToken>"
        head = f"<EncodingType>url</EncodingType><IsTruncated>{more if end < len(paths) else 'false</IsTruncated>'}"
        return Reply(200, f"<ListBucketResult>{head}{''.join(map(item, paths[start:end]))}</ListBucketResult>".encode())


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
