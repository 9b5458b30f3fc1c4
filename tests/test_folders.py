"""A folder, in which each HFile is a folder."""

import json
import os
import shutil

import pytest

import craft
from corpus import PEOPLE, read_cells
from programs import HFILE, hfile, run, scan, stats


def test_files_are_known_by_content(mount, saved, tmp_path):
    saved(PEOPLE.read_bytes(), "top/deeper/no-extension")
    saved(b"just text", "top/notes.txt")
    saved(b"not a reference", "top/cafe.ab")
    saved(PEOPLE.read_bytes()[:9000], "top/cut")
    saved(craft.flip(PEOPLE.read_bytes(), 100), "top/damaged")
    saved(craft.hudi_log([craft.hudi_file([(b"a", b"1")])]), "top/log")
    (tmp_path / "top/link").symlink_to("notes.txt")
    os.mkfifo(tmp_path / "top/pipe")
    point = mount(tmp_path / "top")
    assert os.listdir(point) == sorted(os.listdir(tmp_path / "top"))
    assert (
        (point / "deeper").is_dir()
        and (point / "deeper/no-extension").is_dir()
        and stats(point / "damaged")["files_opened"] == 1
    )
    assert (point / "deeper/no-extension/rows/user0000/cf:email").read_text() == "user0000@example.org"
    assert [(point / name).read_bytes() for name in ("link", "cafe.ab", "cut")] == [
        b"just text",
        b"not a reference",
        PEOPLE.read_bytes()[:9000],
    ]
    assert next(point.glob("log/*/rows/a/value")).read_bytes() == b"1"
    report = hfile("verify", tmp_path / "top", status=1).decode().splitlines()
    assert [": ok " in line for line in report] == [False, False, True, True]


def test_references_and_links(mount, tables):
    table = tables / "root/data/default/split"
    point = mount(table)
    for path in [*table.glob("*/a/*.*"), *table.glob("*/a/*=*")]:
        shown = point / path.relative_to(table)
        summary = json.loads((shown / "summary.json").read_text())
        whole = scan(tables / "root/data" / (shown / "target").read_text().strip())
        if summary["kind"] == "reference":
            whole = [
                cell for cell in whole if (cell.row >= summary["split_row"].encode()) == (summary["half"] == "top")
            ]
        assert read_cells(shown / "cells.jsonl") == whole != []
        assert (shown / "file/trailer/version").exists()


def test_reference_whose_target_is_gone(mount, tables, tmp_path):
    reference = next((tables / "root/data/default/split").glob("*/a/*.*"))
    shutil.copy(reference, tmp_path)
    shown = mount(tmp_path) / reference.name
    assert (shown / "target").read_text().endswith(f"/{reference.stem}\n")
    assert "is missing" in (shown / "summary").read_text()
    with pytest.raises(OSError, match="Input/output"):
        os.listdir(shown / "rows")


def test_ten_thousand_files_with_few_descriptors(mount, saved, tmp_path):
    for number in range(10_000):
        saved(craft.plain_file([craft.cell(b"r", b"q", 1, b"%d" % number)]), f"many/{number}")
    point = mount(tmp_path / "many", prefix=["prlimit", "--nofile=256"])
    assert len(os.listdir(point)) == 10_000
    assert stats(point / "0")["files_opened"] == 1
    assert all((point / f"{number}/rows/r/cf:q").read_bytes() == b"%d" % number for number in range(10_000))
    assert (point / "0/blocks/000000000000.data/raw").read_bytes().startswith(b"DATABLK")


@pytest.mark.parametrize("content", [b"", bytes(5000), b"garbage" * 999], ids=["empty", "zeroed", "garbage"])
@pytest.mark.parametrize(
    "name", ["load/cf/" + "5e" * 16, "t/" + "ab" * 16 + "/cf/01", "t/" + "ab" * 16 + "/cf/01.ab", "files/x.hfile"]
)
def test_verify_checks_whatever_lies_where_a_store_file_belongs(saved, tmp_path, name, content):
    saved(PEOPLE.read_bytes(), "top/sound")
    for harmless in ("README", "add", "load/_SUCCESS", "t/" + "ab" * 16 + "/recovered.edits/0000000000000000012"):
        saved(content, f"top/{harmless}")
    assert b"checked 1 files, and skipped 4 " in run(HFILE, "verify", tmp_path / "top").stderr
    saved(content, f"top/{name}")
    done = run(HFILE, "verify", tmp_path / "top", status=1)
    assert f"{name}: this is ".encode() in done.stdout and b"checked 2 files, and skipped 4 " in done.stderr
