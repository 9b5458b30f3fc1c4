"""Writing never harms a file that the user did not ask to replace."""

import os
import shutil
import subprocess

import pytest

from corpus import FILES, PEOPLE
from programs import HFILE, HFILEFS, hfile, refusal, run, wait_for

LINE = b"row\tcf\tq\t1\tPut\tvalue\n"
OURS = "0" * 32


def contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.mark.parametrize("flags", [["--bulkload"], []])
@pytest.mark.parametrize("command", [["create"], ["rewrite", PEOPLE], ["salvage", PEOPLE]], ids=lambda words: words[0])
def test_empty_output_name_touches_nothing(saved, tmp_path, command, flags):
    here = saved(b"precious", "here/notes").parent
    before = contents(tmp_path)
    assert "name is empty" in refusal(*command, "", "--force", *flags, input=LINE, cwd=here)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("out", [".", "./", "../here", "missing/..", "inner/..", "../link/", "../link/.", "../link"])
def test_no_spelling_gets_past_the_guard(saved, tmp_path, out):
    here = saved(b"precious", "here/inner/notes").parents[1]
    (tmp_path / "link").symlink_to(here)
    before = contents(tmp_path)
    refusal("create", out, "--bulkload", "--force", input=LINE, cwd=here)
    assert contents(tmp_path) == before


@pytest.mark.parametrize("name", ["c81e728d9d4c2f636f067f89cc14862c", OURS + "\n", f"{OURS}/deeper"])
def test_folder_of_other_store_files_is_kept(saved, tmp_path, name):
    saved(PEOPLE.read_bytes(), f"region/cf/{name}")
    before = contents(tmp_path)
    assert "leaves it alone" in refusal("create", tmp_path / "region", "--bulkload", "--force", input=LINE)
    assert contents(tmp_path) == before


def test_file_that_arrives_during_the_work_is_kept(tmp_path):
    hfile("create", tmp_path / "load", "--bulkload", input=LINE)
    words = [HFILE, "create", tmp_path / "load", "--bulkload", "--force"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        wait_for(lambda: len(os.listdir(tmp_path)) > 1)
        (tmp_path / "load/cf/notes").write_bytes(b"precious")
        before = contents(tmp_path / "load")
        assert b"load: it holds more than a bulk load" in process.communicate(LINE.replace(b"row", b"new"))[1]
    assert (process.returncode, os.listdir(tmp_path), contents(tmp_path / "load")) == (2, ["load"], before)


@pytest.mark.parametrize("flags", [["--bulkload"], []])
@pytest.mark.parametrize(("folder", "out"), [("link", "../out"), (".", "link/../out")])
def test_dots_after_a_link_mean_what_they_do_to_the_kernel(saved, tmp_path, folder, out, flags):
    precious = saved(b"precious", "out/notes" if flags else "out")
    (tmp_path / "real/inner").mkdir(parents=True)
    (tmp_path / "link").symlink_to("real/inner")
    here = tmp_path / folder
    hfile("create", out, "--force", *flags, input=LINE, cwd=here, env=os.environ | {"PWD": str(here)})
    assert precious.read_bytes() == b"precious"
    assert hfile("scan", tmp_path / "real/out", *["-otable"] * len(flags)) == LINE


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_input_is_not_replaced(saved, tmp_path, link):
    out = saved(LINE)
    link(out, tmp_path / "input")
    assert "the input itself" in refusal("create", out, tmp_path / "input", "--force")
    with out.open() as opened:
        assert "the input itself" in refusal("create", out, "--force", input=None, stdin=opened)
    assert (out.read_bytes(), len(os.listdir(tmp_path))) == (LINE, 2)


@pytest.mark.parametrize("flag", ["-okey=", "-ozstd_dictionary=", "--meta=note="])
def test_file_that_an_option_names_is_not_replaced(saved, flag):
    key = (FILES / "keys/master.jceks.hex").read_bytes()
    out = saved(key)
    assert "an option names" in refusal("create", out, f"{flag}{out}", "--force", input=LINE)
    assert out.read_bytes() == key


@pytest.mark.parametrize("command", ["rewrite", "salvage"])
def test_source_does_not_vanish_with_its_folder(tmp_path, command):
    hfile("create", tmp_path / "load", "--bulkload", input=LINE + LINE.replace(b"cf", b"other"))
    before = contents(tmp_path)
    assert "or hold" in refusal(command, tmp_path / "load/cf" / OURS, tmp_path / "load", "--bulkload", "--force")
    assert contents(tmp_path) == before


def test_log_is_not_appended_to_the_source(saved, tmp_path):
    source = saved(PEOPLE.read_bytes())
    assert b"must not be the source" in run(HFILEFS, f"-olog={source}", source, tmp_path / "none", status=1).stderr


@pytest.mark.parametrize("mode", [0o600, 0o444, 0o2664])
def test_replaced_file_keeps_its_mode_and_owner(tmp_path, mode):
    path = shutil.copyfile(PEOPLE, tmp_path / "file")
    owner = (12, 34) if os.getuid() == 0 else (os.getuid(), max(os.getgroups(), default=os.getgid()))
    os.chown(path, *owner)
    path.chmod(mode)
    hfile("rewrite", path, path, "--force", "--compression=none")
    after = path.stat()
    assert (after.st_mode & 0o7777, after.st_uid, after.st_gid) == (mode, *owner)
    assert hfile("cat", path, "trailer/compression") == b"none\n"


def test_replaced_folder_keeps_its_mode(tmp_path):
    hfile("create", tmp_path / "load", "--bulkload", input=LINE)
    (tmp_path / "load").chmod(0o710)
    hfile("rewrite", "-otable", tmp_path / "load", tmp_path / "load/", "--bulkload", "--force")
    assert ((tmp_path / "load").stat().st_mode & 0o777, os.listdir(tmp_path)) == (0o710, ["load"])


def test_replacement_is_private_while_it_is_written(saved, tmp_path):
    out = saved(b"old", "out")
    with subprocess.Popen([HFILE, "create", out, "--force"], stdin=subprocess.PIPE, umask=0) as process:
        wait_for(lambda: len(os.listdir(tmp_path)) > 1)
        assert next(tmp_path.glob(".out.*")).stat().st_mode & 0o777 == 0o600
        process.communicate(LINE)
