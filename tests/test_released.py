"""What each release wrote still opens, and a program written against it still works."""

import gzip
import json
import shutil

import pytest

import release
from corpus import DATA
from programs import BUILD, compile_against, run


@pytest.fixture(params=sorted(path.name for path in (DATA / "released").iterdir()))
def released(request):
    return DATA / "released" / request.param


@pytest.fixture
def facts(released, tmp_path):
    release.prepare(tmp_path)
    shutil.copytree(released / "files", tmp_path, dirs_exist_ok=True)
    return json.loads(gzip.decompress((released / "facts.json.gz").read_bytes()))


def test_commands_give_the_same_output_and_status(facts, tmp_path):
    assert release.answers(BUILD, tmp_path) == facts["answers"]


def test_every_flag_and_setting_is_still_there(facts):
    assert len(facts["options"]) > 100 and set(facts["options"]) <= set(release.options(BUILD))


@pytest.mark.parametrize("source", release.MOUNTS)
def test_every_path_has_the_same_content(facts, mount, tmp_path, source):
    *options, name = source.split()
    found = release.paths(mount(tmp_path / name, *options), tmp_path)
    assert {path: found.get(path) for path in facts["paths"][source]} == facts["paths"][source]


def test_example_built_against_the_old_header_runs_on_this_library(released, prefix, tmp_path):
    example = compile_against(prefix, released / "example.c", tmp_path / "example", f"-I{released}")
    assert run(example, tmp_path / "out").stdout.decode().splitlines() == ["3 cells", "pear is green", "banana", "pear"]
