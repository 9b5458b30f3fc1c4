import itertools
import os
import shutil
import sys

import pytest

import sample
from corpus import RECORDS, unpack
from programs import BUILD, Daemon, create, run
from servers import KEYS

# These need a JDK, and are run by name: ./dev conformance.
collect_ignore = ["conformance"]
pytest.register_assert_rewrite("everywhere", "manual", "typed")

# The package of this build, also for the programs that the tests start.
os.environ["PYTHONPATH"] = str(BUILD / "python")
sys.path.insert(0, os.environ["PYTHONPATH"])

ALL_CORES = sorted(os.sched_getaffinity(0))


def pytest_generate_tests(metafunc):
    if metafunc.definition.get_closest_marker("both_paths"):
        paths = [pytest.param(False, id="one core"), pytest.param(True, id="all cores", marks=pytest.mark.parallel)]
        metafunc.parametrize("cores", paths, indirect=True)


@pytest.fixture(autouse=True)
def cores(request):
    """A FUSE request is many times quicker when it need not wake another core. But on one core, nothing is read
    ahead or compressed by a worker."""
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
    is_parallel = request.node.get_closest_marker("parallel")
    os.sched_setaffinity(0, ALL_CORES if is_parallel else [ALL_CORES[worker % len(ALL_CORES)]])


@pytest.fixture
def daemon(tmp_path_factory):
    started, numbers, folder = [], itertools.count(), tmp_path_factory.mktemp("mounts")

    def start(source, *options, **rest):
        started.append(Daemon(source, folder / f"mount{next(numbers)}", *options, **rest))
        return started[-1]

    yield start
    for each in started:
        each.stop()


@pytest.fixture
def mount(daemon):
    return lambda *words, **rest: daemon(*words, **rest).point


@pytest.fixture
def serve(tmp_path, monkeypatch):
    started = []
    for name, value in KEYS.items():
        monkeypatch.setenv(name, value)

    def start(kind, folder=tmp_path, **rest):
        started.append(kind(folder, **rest))
        return started[-1]

    yield start
    for each in started:
        each.stop()


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    path = tmp_path_factory.mktemp("tls") / "certificate.pem"
    subject = ["-subj", "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1"]
    path.write_bytes(run("openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", "-", *subject).stdout)
    return path


@pytest.fixture(scope="session")
def tables(tmp_path_factory):
    return unpack("tables", tmp_path_factory.mktemp("tables"))


@pytest.fixture
def own_tables(tmp_path):
    """A copy to damage."""
    return unpack("tables", tmp_path)


@pytest.fixture(scope="session")
def wals(tmp_path_factory):
    return unpack("wals", tmp_path_factory.mktemp("wals"))


@pytest.fixture(scope="session")
def crashes(tmp_path_factory):
    return unpack("crashes", tmp_path_factory.mktemp("crashes"))


@pytest.fixture
def killed(crashes, tmp_path):
    """A copy of a killed cluster's root, to damage."""
    return shutil.copytree(crashes / "killed", tmp_path / "killed")


@pytest.fixture(scope="session")
def mishaps(tmp_path_factory):
    return unpack("mishaps", tmp_path_factory.mktemp("mishaps"))


@pytest.fixture(scope="session")
def corpora(tmp_path_factory):
    folder = tmp_path_factory.mktemp("corpora")
    for name in ("tables", "mishaps", "crashes"):
        unpack(name, folder)
    return folder


@pytest.fixture(scope="session")
def phoenix(tmp_path_factory):
    return unpack("phoenix", tmp_path_factory.mktemp("phoenix"))


@pytest.fixture
def manual_folder(own_tables, crashes, mishaps, phoenix):
    """What the manual's commands work on."""
    (own_tables / "phoenix").symlink_to(phoenix / "root")
    shutil.copy(RECORDS / "avro-types.hfile", own_tables)
    shutil.copytree(crashes / "killed", own_tables / "killed")
    shutil.copytree(mishaps / "backup", own_tables / "backup")
    return own_tables


@pytest.fixture(scope="session")
def sound(tmp_path_factory):
    return create(tmp_path_factory.mktemp("sound") / "out", sample.CELLS, *sample.FLAGS).read_bytes()


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """Where this build is installed."""
    folder = tmp_path_factory.mktemp("prefix")
    run("make", "-C", BUILD, "install", f"DESTDIR={folder}", env=os.environ | {"MAKEFLAGS": ""})
    return next(folder.rglob("hfile.h")).parents[1]


@pytest.fixture
def saved(tmp_path):
    numbers = itertools.count()

    def save(content, name=None):
        path = tmp_path / (name or f"saved{next(numbers)}")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
        return path

    return save
