"""Runs the programs under test."""

import json
import os
import re
import shlex
import subprocess
import time
from pathlib import Path

from corpus import parse_cells

TOP = Path(__file__).resolve().parent.parent
BUILD = Path(os.environ.get("HFILE_BUILD", TOP / "build/release")).resolve()
HFILE, HFILEFS = BUILD / "hfile", BUILD / "hfilefs"
TIMEOUT = int(os.environ.get("HFILE_TIMEOUT", 240))
IS_SANITIZED = "-fsanitize" in os.environ.get("HFILE_CC", "")

# A sanitizer's finding must not pass for one of our own exit statuses.
os.environ |= {"ASAN_OPTIONS": "exitcode=99", "UBSAN_OPTIONS": "exitcode=99", "TSAN_OPTIONS": "exitcode=99"}
os.environ |= {"G_SLICE": "always-malloc", "G_DEBUG": "fatal-criticals"}

# The user's own keys and proxies stay out of it, and a test that forgot its endpoint fails before it connects.
for name in [name for name in os.environ if name.startswith(("AWS_", "HADOOP_", "AZURE_", "GOOGLE_", "CLOUDSDK_"))]:
    del os.environ[name]
os.environ |= {"AWS_CONFIG_FILE": os.devnull, "AWS_SHARED_CREDENTIALS_FILE": os.devnull, "AWS_REGION": "us-east-1"}
os.environ |= {"AWS_ENDPOINT_URL": "none", "AWS_EC2_METADATA_DISABLED": "true"}
os.environ |= {"STORAGE_EMULATOR_HOST": "none://", "AZURE_STORAGE_SERVICE_ENDPOINT": "none"}
os.environ |= {"HADOOP_CONF_DIR": str(TOP / "tests/data/none"), "CLOUDSDK_CONFIG": str(TOP / "tests/data/none")}
os.environ["no_proxy"] = "127.0.0.1,localhost," + os.environ.get("no_proxy", os.environ.get("NO_PROXY", ""))


def run(*words, status=0, **options):
    """`status` is one exit status, or several that are all acceptable."""
    options = {"input": b"", "timeout": TIMEOUT} | options
    words = [word if isinstance(word, bytes) else str(word) for word in words]
    done = subprocess.run(words, capture_output=True, check=False, **options)
    accepted = status if isinstance(status, tuple) else (status,)
    assert done.returncode in accepted, f"status {done.returncode}: {done.stderr.decode(errors='replace')}"
    return done


def hfile(*words, **options):
    return run(HFILE, *words, **options).stdout


def refusal(*words, status=2, **options):
    return run(HFILE, *words, status=status, **options).stderr.decode()


def shell(script, **options):
    return run("bash", "-euc", script, **options).stdout.decode()


def scan(source, *flags):
    return parse_cells(hfile("scan", source, "--format=jsonl", *flags))


def objects(text):
    return [json.loads(line) for line in text.split(b"\n")[:-1]]


def records(source, *flags):
    return objects(hfile("export", source, "-", "--format=jsonl", *flags))


def create(path, cells, *flags):
    hfile("create", path, "--format=jsonl", *flags, input=b"".join(cell.json() for cell in cells))
    return path


def compile_against(prefix, source, out, *first_flags):
    """Builds a program with the library that is installed under `prefix`."""
    compiler = shlex.split(os.environ.get("HFILE_CC", "cc"))
    strict = ["-std=c99", "-Wall", "-Wextra", "-pedantic", "-Werror"]
    flags = run("pkg-config", "--define-prefix", "--cflags", "--libs", prefix / "lib/pkgconfig/hfile.pc").stdout.split()
    run(*compiler, *strict, *first_flags, source, "-o", out, *flags, f"-Wl,-rpath,{prefix}/lib")
    return out


def stats(mount):
    return {name: int(value) for name, value in map(str.split, (mount / "stats").read_text().splitlines())}


def is_mounted(point):
    return f" {point} " in Path("/proc/self/mountinfo").read_text()


def wait_for(condition):
    deadline = time.monotonic() + TIMEOUT
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


class Daemon:
    """hfilefs in the foreground, so that its log and its exit status can be checked."""

    def __init__(self, source, point, *options, prefix=()):
        point.mkdir()
        self.point, self.log_path = point, point.with_suffix(".log")
        with self.log_path.open("wb") as log:
            self.process = subprocess.Popen([*prefix, HFILEFS, "-f", *options, source, point], stderr=log)
        wait_for(lambda: is_mounted(point) or self.process.poll() is not None)
        assert self.process.poll() is None, self.log()

    def log(self):
        return self.log_path.read_text(errors="replace")

    def stop(self):
        if is_mounted(self.point):
            run("fusermount3", "-uz", self.point)
        try:
            assert self.process.wait(TIMEOUT) == 0, self.log()
        finally:
            self.process.kill()


def unescape(text):
    return b"" if text == rb"\x" else re.sub(rb"\\x([0-9A-F]{2})", lambda match: bytes.fromhex(match[1].decode()), text)


def spell(key):
    """A path for `key` in a spelling that is not the listing's: escaped wherever in doubt, and cut every 60 bytes."""
    pieces = (key[i : i + 60] for i in range(0, len(key), 60))
    names = (re.sub(rb"[^A-Za-z0-9:=]", lambda match: rb"\x%02x" % match[0][0], piece).decode() for piece in pieces)
    return "\\/".join(names) or r"\x"


def argument(key):
    return "".join(rf"\x{byte:02X}" for byte in key) or r"\x"


def walk(path, depth):
    """(key, ..., content) for every file `depth` keys below `path`, in listing order, with cut names joined."""

    def entries(folder, start):
        names = [os.fsencode(name) for name in os.listdir(folder)]
        assert len(names) == len(set(names))
        for name in names:
            inner = os.open(name, os.O_RDONLY, dir_fd=folder)
            try:
                if name.endswith(b"\\"):
                    yield from entries(inner, start + unescape(name[:-1]))
                else:
                    yield start + unescape(name), inner
            finally:
                os.close(inner)

    def below(node, left):
        if left:
            return [(key, *rest) for key, inner in entries(node, b"") for rest in below(inner, left - 1)]
        content = b"".join(iter(lambda: os.read(node, 1 << 20), b""))
        assert os.fstat(node).st_size == len(content)
        return [(content,)]

    top = os.open(path, os.O_RDONLY)
    try:
        return below(top, depth)
    finally:
        os.close(top)
