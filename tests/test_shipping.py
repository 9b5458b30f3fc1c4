"""Completion, the mount helper, and the version that the packages carry."""

import os
import re
import shlex

import pytest

from corpus import PEOPLE
from programs import BUILD, TOP, hfile, is_mounted, run, shell

ON_PATH = os.environ | {"PATH": f"{BUILD}:{os.environ['PATH']}:/sbin"}


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("hfile s", ["scan", "schema", "splits", "salvage"]),
        ("hfile scan f --c", ["--column", "--count"]),
        ("hfile create --block", ["--block-size"]),
        ("hfile info -o keystore_", ["keystore_password_file="]),
        ("hfilefs -osized,ta", ["-osized,table"]),
        ("hfilefs -oallow", ["-oallow_other"]),
        ("hfilefs s", []),
    ],
)
def test_completion(line, expected):
    words = line.split()
    script = f"""source {shlex.quote(str(TOP / "completion/hfile"))}; COMP_WORDS=({line}); COMP_CWORD={len(words) - 1}
        _hfile {words[0]} {words[-1]} {words[-2]}; echo "${{COMPREPLY[@]}}" """
    assert shell(script, env=ON_PATH).split() == expected


def test_mount_helper_with_the_options_of_an_fstab_line(tmp_path):
    """This is what mount(8) runs for the type fuse.hfilefs."""
    options = "rw,noexec,nosuid,nodev,nodiratime,noauto,user,_netdev,nofail,sized,cache=1M"
    run("mount.fuse3", PEOPLE, tmp_path, "-o", options, "-t", "fuse.hfilefs", env=ON_PATH)
    try:
        assert (tmp_path / "cells.tsv").stat().st_size == len(hfile("scan", PEOPLE))
        assert run("findmnt", "-no", "FSTYPE,SOURCE", tmp_path).stdout.decode().split() == ["fuse.hfilefs", str(PEOPLE)]
    finally:
        run("fusermount3", "-u", tmp_path)
    assert not is_mounted(tmp_path)


def test_packages_carry_the_version_of_the_programs():
    packaged = re.match(r"hfilefs \((.*?)\)", (TOP / "debian/changelog").read_text())[1]
    assert hfile("--version").split()[1].decode() == packaged
