"""A real HDFS, by its namenode and by HttpFS; and one with Kerberos."""

import contextlib
import json
import os
import shutil
import subprocess

import pytest

from corpus import TABLE_PATHS
from programs import TIMEOUT, TOP, hfile, refusal

pytestmark = [pytest.mark.parallel, pytest.mark.xdist_group("hdfs")]


@contextlib.contextmanager
def cluster(scratch, folder, *flags):
    """Yields what Hdfs.java prints. `folder` is /files there, and only its owner may read it."""
    words = [TOP / "tests/hbase/run", "hdfs", "Hdfs", scratch, folder, *flags]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=scratch) as process:
        try:
            yield dict(word.split("=", 1) for word in process.stdout.readline().split())
        finally:
            process.stdin.close()
            process.wait(TIMEOUT)


@pytest.fixture(scope="module")
def hdfs(tmp_path_factory, tables):
    with cluster(tmp_path_factory.mktemp("hdfs"), tables) as facts:
        yield facts


@pytest.mark.parametrize("door", ["namenode", "httpfs"])
@pytest.mark.parametrize("name", TABLE_PATHS)
def test_table_is_as_from_disk(hdfs, tables, name, door):
    remote = [f"-otable,hdfs_user={hdfs['owner']}", f"webhdfs://{hdfs[door]}/files/{TABLE_PATHS[name]}"]
    for flag in ("--format=jsonl", "--versions=1"):
        assert hfile("scan", flag, *remote) == hfile("scan", flag, "-otable", tables / TABLE_PATHS[name])


@pytest.mark.parametrize("door", ["namenode", "httpfs"])
def test_folders_names_and_refusals(hdfs, tables, mount, door):
    url, owner = f"webhdfs://{hdfs[door]}", f"-ohdfs_user={hdfs['owner']}"
    assert hfile("ls", owner, f"{url}/files/expected") == hfile("ls", tables / "expected")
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
        assert hfile(*words, env=stranger | {"KRB5_CLIENT_KTNAME": facts["keytab"]}) == expected
        assert hfile(*words, f"-odelegation_token_file={saved(facts['token'].encode())}", env=stranger) == expected
