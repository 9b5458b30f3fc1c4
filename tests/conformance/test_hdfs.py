"""A real HDFS, by its namenode and by HttpFS; one with Kerberos; and one whose nodes fail."""

import contextlib
import json
import os
import shutil
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

import craft
from corpus import TABLE_PATHS
from everywhere import CASES, check_as_from_disk
from programs import HFILE, TIMEOUT, TOP, hfile, refusal
from servers import hadoop_settings

pytestmark = [pytest.mark.parallel, pytest.mark.xdist_group("hdfs")]


@contextlib.contextmanager
def cluster(scratch, folder, *flags):
    """Yields what Hdfs.java prints, and `ask`. `folder` is /files there, and only its owner may read it."""
    words = [TOP / "tests/hbase/run", "hdfs", "Hdfs", scratch, folder, *flags]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=scratch) as process:

        def ask(*command):
            print(*command, file=process.stdin, flush=True)
            return process.stdout.readline().split()

        try:
            yield dict(word.split("=", 1) for word in process.stdout.readline().split()) | {"ask": ask}
        finally:
            process.stdin.close()
            process.wait(TIMEOUT)


@pytest.fixture(scope="module")
def hdfs(tmp_path_factory, corpora):
    with cluster(tmp_path_factory.mktemp("hdfs"), corpora) as facts:
        yield facts


@pytest.mark.parametrize(
    ("name", "door"), [*((name, "namenode") for name in CASES), *((f"tables/{name}", "httpfs") for name in TABLE_PATHS)]
)
def test_corpora_are_as_from_disk(hdfs, corpora, name, door):
    check_as_from_disk(name, corpora, f"webhdfs://{hdfs[door]}/files", f"-ohdfs_user={hdfs['owner']}")


@pytest.mark.parametrize("door", ["namenode", "httpfs"])
def test_folders_names_and_refusals(hdfs, corpora, mount, door):
    url, owner = f"webhdfs://{hdfs[door]}", f"-ohdfs_user={hdfs['owner']}"
    assert hfile("ls", owner, f"{url}/files/tables/expected") == hfile("ls", corpora / "tables/expected")
    assert (mount(f"{url}/", owner) / "a b+c%41&é=").read_text() == "odd"
    assert "AccessControlException" in refusal("ls", "-ohdfs_user=stranger", f"{url}/files")
    assert "FileNotFoundException" in refusal("ls", owner, f"{url}/absent")


def test_logs_that_were_never_closed_are_read_to_their_end(crashes, tmp_path):
    root, files = crashes / "stock", tmp_path / "files"
    shutil.copytree(root / "data/default", files / "root/data/default")
    shutil.copytree(root / "WALs", files / "unclosed/WALs")
    expected = hfile("scan", "-otable", root / "data/default/walonly")
    with cluster(tmp_path, files) as facts:
        for door in ("namenode", "httpfs"):
            url, user = f"webhdfs://{facts[door]}/files", f"-ohdfs_user={facts['owner']}"
            words = [f"{url}/root/data/default/walonly", user, f"-otable,logs={url}/unclosed"]
            assert hfile("scan", *words) == expected != b""
            listed = json.loads(hfile("info", "--json", *words))["log_size"]
            assert listed < sum(path.stat().st_size for path in root.glob("WALs/*/[!.]*"))


def test_kerberos_and_delegation_token(tables, tmp_path, saved):
    table = tables / TABLE_PATHS["history"]
    with cluster(tmp_path, table, "secure") as facts:
        words = ["scan", "-otable", f"webhdfs://{facts['namenode']}/files"]
        stranger = os.environ | {"KRB5_CONFIG": facts["krb5"], "KRB5CCNAME": "MEMORY:", "KRB5_CLIENT_KTNAME": "MEMORY:"}
        assert "kinit" in refusal(*words, env=stranger)
        expected = hfile("scan", "-otable", table)
        issued, left = map(int, facts["ask"]("tokens"))
        assert hfile(*words, env=stranger | {"KRB5_CLIENT_KTNAME": facts["keytab"]}) == expected
        assert list(map(int, facts["ask"]("tokens"))) == [issued + 1, left]
        assert hfile(*words, f"-odelegation_token_file={saved(facts['token'].encode())}", env=stranger) == expected


def test_scan_survives_a_failover_dead_datanodes_and_a_move(saved, tmp_path):
    """The scan waits for its reader, so each mishap comes in the middle of it."""
    table, (family,) = craft.table(saved, [])
    hfile(
        "create",
        family / "1",
        input=b"".join(b"%07d\tcf\tq\t1\tPut\t%s\n" % (n, b"%07d" % n * 140) for n in range(90_000)),
    )
    file, expected = (family / "1").relative_to(tmp_path / "root"), hfile("scan", family / "1")
    with cluster(tmp_path, tmp_path / "root", "redundant") as facts, ThreadPoolExecutor() as pool:
        addresses = {f"dfs.namenode.http-address.ns.{name}": facts[name] for name in ("namenode", "standby")}
        saved(hadoop_settings(addresses | {"dfs.ha.namenodes.ns": "namenode,standby"}), "conf/hdfs-site.xml")
        words = [
            HFILE,
            "scan",
            f"-otable,cache=16M,hdfs_user={facts['owner']}",
            f"hdfs://ns/files/{table.relative_to(tmp_path / 'root')}",
        ]
        with subprocess.Popen(
            words, stdout=subprocess.PIPE, env=os.environ | {"HADOOP_CONF_DIR": str(tmp_path / "conf")}
        ) as scan:
            found = scan.stdout.read(1 << 20)
            failover = pool.submit(facts["ask"], "failover")
            time.sleep(1)
            found += scan.stdout.read(16 << 20)
            assert failover.result() == ["done"]
            for mishap in (
                ["stop-namenode"],
                ["stop-datanode"],
                ["stop-datanode"],
                ["archive", f"/files/{file}", f"/files/archive/{file}"],
            ):
                assert facts["ask"](*mishap) == ["done"]
                found += scan.stdout.read(14 << 20)
            found += scan.stdout.read()
    assert scan.returncode == 0 and found == expected
