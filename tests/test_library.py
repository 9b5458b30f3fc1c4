"""libhfile as installed, through its header alone."""

import random
import re

import pytest

import craft
import model
from corpus import FILES, PEOPLE, RECORDS
from programs import TOP, compile_against, create, records, run, shell


def test_only_the_headers_functions_are_exported(prefix):
    lines = shell(f"nm -D --defined-only {prefix}/lib/libhfile.so.0").splitlines()
    versions = dict(line.split()[-1].split("@@") for line in lines if " A HFILE_" not in line)
    assert set(versions) == set(re.findall(r"\b(hfile_\w+)\((?!1)", (prefix / "include/hfile.h").read_text())) - {
        "hfile_listener"
    }
    assert (versions["hfile_open"], versions["hfile_source_open"]) == ("HFILE_1", "HFILE_2")


def test_example(prefix, tmp_path):
    example = compile_against(prefix, TOP / "doc/example.c", tmp_path / "example")
    assert run(example, tmp_path / "out").stdout.decode().splitlines() == ["3 cells", "pear is green", "banana", "pear"]
    assert b"exists" in run(example, tmp_path / "out", status=1).stderr


@pytest.fixture(scope="module")
def driver(prefix, tmp_path_factory):
    return compile_against(prefix, TOP / "tests/api_driver.c", tmp_path_factory.mktemp("driver") / "driver")


@pytest.mark.parametrize("encoding", ["none", "prefix", "diff", "fast_diff", "row_index_v1"])
def test_cursor_against_a_sorted_list(driver, tmp_path, encoding):
    source = random.Random(encoding)
    cells = [
        cell._replace(value=b"%d" % number)
        for number, cell in enumerate(model.in_order(model.random_cells(source, 400)))
    ]
    path = create(tmp_path / "out", cells, f"--encoding={encoding}", "--block-size=700", "--index-block-size=200")
    commands, wanted, at = [], [], None
    for probe in model.random_cells(source, 500) + source.sample(cells, 300):
        key = model.sort_key(probe)
        how, at = source.choice(
            [
                ("seek", sum(cell.row < probe.row for cell in cells)),
                ("ceiling", sum(model.sort_key(cell) < key for cell in cells)),
                ("floor", sum(model.sort_key(cell) <= key for cell in cells) - 1),
            ]
        )
        commands.append(
            f"{how} x{probe.row.hex()} x{probe.qualifier.hex()} {probe.timestamp} {model.TYPES[probe.type]}"
        )
        for step in [*source.choices([1, -1], k=4), None]:
            wanted.append(str(at) if 0 <= at < len(cells) else "status 1")
            if step is None or not 0 <= at < len(cells):
                break
            commands.append("next x x 0 0" if step > 0 else "previous x x 0 0")
            at += step
    assert run(driver, path, input="\n".join(commands).encode()).stdout.decode().splitlines() == wanted


def test_statuses(driver, saved):
    def answers(path, *commands):
        lines = (f"{command} x{row.hex()} x{b'email'.hex()} 0 0" for command, row in commands)
        return run(driver, path, input="\n".join(lines).encode()).stdout.decode().splitlines()

    asked = [
        ("get", b"user0042"),
        ("get", b"user0042x"),
        ("bloom", b"user0042"),
        ("bloom", b"user0042x"),
        ("next", b""),
        ("verify", b""),
    ]
    assert answers(PEOPLE, *asked) == [
        "user0042@example.org",
        "status 1",
        "1",
        "0",
        "status 7",
        "ok 1500 cells in 23 blocks",
    ]
    assert answers(saved(b"x" + PEOPLE.read_bytes()[1:]), ("get", b"user0000"), ("verify", b"")) == ["status 2"] * 2
    assert answers(FILES / "2.6-aes.hfile", ("seek", b"")) == ["status 5"]
    assert answers(saved(b"text")) + answers("absent") == ["status 3", "status 6"]


def test_arrow_stream_outlasts_its_source(driver, phoenix, saved):
    """Under the sanitizers, this also shows that all is freed."""
    orders, avro = phoenix / "root/data/default/SHOP.ORDERS", RECORDS / "avro-types.hfile"
    damaged = saved(craft.flip(PEOPLE.read_bytes(), 100))
    for how, path, said in [
        ("cells", PEOPLE, "1500 rows, 6 fields, status 0"),
        ("records", orders, f"{len(records(orders, '-otable'))} rows, 7 fields, status 0"),
        ("records", avro, f"{len(records(avro))} rows, 24 fields, status 0"),
        ("cells", damaged, "0 rows, 6 fields, status 2"),
        ("cancelled", PEOPLE, "status 8"),
    ]:
        assert run(driver, how, path).stdout.decode().strip().endswith(said)
