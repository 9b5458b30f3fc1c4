"""The Python package: sources, cells, errors, warnings, threads and signals."""

import datetime
import gc
import os
import pickle
import random
import signal
import subprocess
import sys
import threading
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest

import craft
import hfilefs
import model
from corpus import CASES, CRASHES, FILES, PEOPLE, TABLE_PATHS, bare, read_cells
from programs import TIMEOUT, create, hfile, objects, scan, wait_for
from servers import S3, Web

pytestmark = pytest.mark.filterwarnings("ignore:.*folder is missing")

MIDDLE_BLOCK = craft.blocks(PEOPLE.read_bytes())[5].offset


def plain(cells):
    return [tuple(cell[:6]) for cell in cells]


def settings_of(options):
    return dict(option.removeprefix("-o").split("=", 1) for option in options)


@pytest.mark.filterwarnings("ignore::hfilefs.HFileWarning")
@pytest.mark.parametrize("name", sorted(CASES)[::5])
def test_cells_are_hbases(name):
    source = hfilefs.open(CASES[name].path, **settings_of(CASES[name].options))
    assert plain(source.scan()) == plain(CASES[name].stored())
    assert [tuple(row.values()) for row in source.scan().to_arrow().to_pylist()] == plain(CASES[name].stored())


def test_get_and_record():
    people = hfilefs.open(PEOPLE, type={"cf:visits": "long"})
    assert people.get(b"user0042", "cf:email") == people.get("user0042", b"cf:email") == b"user0042@example.org"
    assert people.record(b"user0042")["cf:visits"] == 2850
    for absent in (
        lambda: people.get("user0042", "cf:no"),
        lambda: people.get("no", "cf:email"),
        lambda: people.record("no"),
    ):
        with pytest.raises(KeyError, match="^no (row|column)"):
            absent()
    with pytest.raises(ValueError, match="FAMILY:QUALIFIER"):
        people.get("user0042", "email")


@pytest.mark.parametrize(
    ("filters", "flags"),
    [
        ({"start": b"user0040", "stop": "user0043"}, ["--from=user0040", "--to=user0043"]),
        ({"prefix": "user01", "reverse": True, "limit": 3}, ["--prefix=user01", "--reverse", "--limit=3"]),
        ({"columns": ["cf:city", b"cf:email"], "limit": 0}, ["--limit=0"]),
        ({"column": "cf:city", "versions": 1, "row": None, "reverse": False}, ["--column=cf:city", "--versions=1"]),
        ({"at": datetime.datetime(2030, 1, 1, tzinfo=datetime.UTC)}, ["--at=2030-01-01"]),
        ({"asof": datetime.date(1999, 1, 1)}, ["--asof=1999-01-01"]),
    ],
)
def test_filters_are_the_commands(filters, flags):
    cells, wanted = hfilefs.open(PEOPLE).scan(**filters), plain(scan(PEOPLE, *flags))
    assert plain(cells) == plain(cells) == wanted and cells.count() == len(wanted)


@pytest.mark.parametrize(
    ("filters", "kind", "named"),
    [
        ({"prefx": "a"}, ValueError, "no such filter"),
        ({"prefix": 4}, TypeError, "not int"),
        ({"columns": []}, ValueError, "empty"),
        ({"at": datetime.datetime(2024, 1, 1)}, ValueError, "no zone"),
        ({"versions": 0}, ValueError, "from 1 up"),
    ],
)
def test_bad_filter_shows_at_once(filters, kind, named):
    with pytest.raises(kind, match=named):
        hfilefs.open(PEOPLE).scan(**filters)


def test_root(crashes):
    root = hfilefs.open(crashes / "killed")
    assert (root.kind, root.snapshots) == ("root", ["overwritten", "restored"])
    assert {"default:walonly", "lab:tracked", "hbase:meta"} <= set(root.tables)
    chosen = {"walonly": root.table("walonly"), "tracked": root.table("lab:tracked")}
    chosen["snapshot-overwritten"] = root.snapshot("overwritten")
    for name in ("absent", "..", "../hbase/meta", "walonly/unflushed", "", "..:default"):
        with pytest.raises(KeyError):
            root.table(name)
    del root
    gc.collect()
    for name, table in chosen.items():
        assert plain(table.scan(versions=1)) == plain(read_cells(crashes / "expected" / name / "visible.jsonl.gz"))
        with pytest.raises(hfilefs.NotHFileError, match="only an HBase root"):
            table.table("walonly")


def test_folder_is_a_table_unless_told_otherwise(tables, serve):
    name = TABLE_PATHS["history"]
    server, wanted = serve(S3, tables), plain(scan(tables / name, "-otable"))
    assert plain(hfilefs.open(tables / name).scan()) == wanted
    assert plain(hfilefs.open(server.url(name), endpoint=server.origin).scan()) == wanted
    folder = hfilefs.open(tables / name, table=False)
    assert folder.kind == "folder" and sorted(folder.listdir()) == sorted(os.listdir(tables / name))


def test_settings_keep_their_commas_and_their_folder(saved, tmp_path, monkeypatch):
    saved((FILES / "keys/master.jceks.hex").read_bytes(), "a,b\\c/key")
    monkeypatch.chdir(tmp_path)
    source = hfilefs.open(os.fsencode(FILES / "2.6-aes.hfile"), key="a,b\\c/key", cache=1 << 24)
    monkeypatch.chdir("/")
    assert plain(source.scan()) == plain(CASES["2.6-aes"].stored())


def test_log(crashes):
    (path,) = (crashes / "killed/WALs").glob("*/*8693")
    log, wanted = hfilefs.open(path), objects(hfile("scan", path, "--format=jsonl", "--table=overwritten"))
    names = ["table", "region", "sequence_id", "write_time"]
    cells = log.scan(table="overwritten")
    assert log.kind == "log" and plain(cells) == plain(scan(path, "--table=overwritten"))
    assert [[getattr(cell, name) for name in names] for cell in cells] == [[each[n] for n in names] for each in wanted]
    assert cells.to_arrow().select(names).to_pylist() == [{name: each[name] for name in names} for each in wanted]


def test_tree_schema_and_verify(saved):
    people = hfilefs.open(PEOPLE)
    assert people.read("trailer/version") == b"3.3\n" and "rows" in people.listdir()
    assert people.verify() == [(None, True, "ok 1500 cells in 23 blocks\n")]
    with pytest.warns(hfilefs.HFileWarning, match="guesses"):
        assert people.schema(guess=True)["columns"]["cf:visits"]["type"] == "long"
    (verdict,) = hfilefs.open(saved(craft.flip(PEOPLE.read_bytes(), 100))).verify()
    assert not verdict.ok and "checksum" in verdict.text


@pytest.mark.parametrize("bounds", [{}, {"start": b"020", "stop": b"024"}, {"prefix": b"03"}], ids=str)
def test_splits_share_out_the_chosen_rows(tmp_path, bounds):
    cells = [(b"%05d" % number, "cf", "q", 1, "Put", b"v" * 100) for number in range(20_000)]
    hfilefs.write(tmp_path / "out", cells, block_size=512, index_block_size=512)
    source = hfilefs.open(tmp_path / "out")
    parts = [plain(source.scan(**bounds | {"start": low, "stop": high})) for low, high in source.splits(4, **bounds)]
    assert sum(parts, []) == plain(source.scan(**bounds))
    assert len(parts) == 4 and max(map(len, parts)) < 1.3 * min(map(len, parts))


def test_error_has_file_offset_and_cause_and_follows_the_sound_cells(saved):
    offset = MIDDLE_BLOCK
    path = saved(craft.flip(PEOPLE.read_bytes(), offset + 40))
    cells, found = hfilefs.open(path).scan(), []
    with pytest.raises(hfilefs.DamagedError) as caught:
        found.extend(cells)
    assert found and plain(found) == plain(scan(PEOPLE))[: len(found)]
    with pytest.raises(hfilefs.DamagedError) as through_arrow:
        cells.to_pandas()
    for error in (caught.value, through_arrow.value, pickle.loads(pickle.dumps(caught.value))):
        assert (error.file, error.offset) == (str(path), offset) and "checksum" in error.cause
        assert str(error) == f"{path}: offset {offset}: {error.cause}"


def test_kinds_of_error(saved):
    for path, kind in [("absent", OSError), (saved(b"text"), hfilefs.NotHFileError), ("a\0b", ValueError)]:
        with pytest.raises(kind):
            hfilefs.open(path)
    with pytest.raises(hfilefs.InvalidError, match="unknown option -o cach"):
        hfilefs.open(PEOPLE, cach="1G")
    with pytest.warns(hfilefs.HFileWarning, match="key"), pytest.raises(hfilefs.NoKeyError):
        list(hfilefs.open(FILES / "2.6-aes.hfile").scan())


def test_warning_points_to_the_caller_and_can_be_an_error():
    people = hfilefs.open(PEOPLE, type="cf:city=long", misfit="null")
    with pytest.warns(hfilefs.HFileWarning, match="NULL") as caught:
        people.records().to_arrow()
    assert [warning.filename for warning in caught] == [__file__]
    with warnings.catch_warnings(action="error"), pytest.raises(hfilefs.HFileWarning, match="seconds"):
        people.scan(at=1_700_000_000)


@pytest.mark.parametrize("seed", range(3))
def test_write_gives_what_create_gives(tmp_path, seed):
    cells = model.random_cells(random.Random(seed), 300)
    wanted = scan(create(tmp_path / "theirs", cells))
    hfilefs.write(tmp_path / "copy", hfilefs.open(tmp_path / "theirs").scan(), compression="zstd")
    assert scan(tmp_path / "copy") == wanted and hfile("cat", tmp_path / "copy", "trailer/compression") == b"zstd\n"
    given = [cell[:6] if number % 2 else dict(zip(cell._fields, cell[:6])) for number, cell in enumerate(cells)]
    hfilefs.write(tmp_path / "own", given, info={"MINE": b"\0"}, meta={b"M": "m"}, format_version=2)
    assert sorted(bare(scan(tmp_path / "own"))) == sorted(bare(wanted))
    assert hfile("cat", tmp_path / "own", "fileinfo/.raw/MINE", "meta/M") == b"\0m"


def test_failed_write_leaves_nothing(tmp_path):
    def failing():
        yield from hfilefs.open(PEOPLE).scan()
        raise ZeroDivisionError

    two_families = [hfilefs.Cell(b"r", family, b"q", 1) for family in (b"a", b"b")]
    for cells, kind in [
        (failing(), ZeroDivisionError),
        (two_families, ValueError),
        ([("r", "f", "q", 1, b"v")], ValueError),
        ([(1, "f", "q", 1)], TypeError),
        ([("r", "f", "q", 2**63)], OverflowError),
    ]:
        with pytest.raises(kind):
            hfilefs.write(tmp_path / "out", cells)
        assert not os.listdir(tmp_path)
    hfilefs.write(tmp_path / "out", two_families, bulkload=True)
    assert sorted(path.parent.name for path in tmp_path.glob("out/*/*")) == ["a", "b"]


@pytest.mark.parallel
def test_threads_share_a_source(crashes):
    root, names = hfilefs.open(crashes / "killed"), ["walonly", "rolled", "split", "mob"] * 3
    with ThreadPoolExecutor(6) as pool:
        found = list(pool.map(lambda name: plain(root.table(name).scan()), names))
    assert found == [plain(scan(crashes / CRASHES[name]["path"], "-otable")) for name in names]


def test_other_threads_run_during_a_call(serve):
    """The server is one of them."""
    server, is_asked = serve(Web, FILES), threading.Event()
    server.fault = lambda _: is_asked.set()
    assert hfilefs.open(server.url(PEOPLE.name)).scan().count() == 1500 and is_asked.is_set()


@pytest.mark.parametrize("call", ["cells.count()", "list(cells)", "cells.to_pandas()", "pyarrow.table(cells)"])
def test_ctrl_c_ends_a_call_that_waits(serve, tmp_path, call):
    hfilefs.write(tmp_path / "large", ((b"%06d" % number, "cf", "q", 1, "Put", bytes(999)) for number in range(3000)))
    server = serve(Web)
    server.fault = lambda request: len(server.requests) > 1 and server.stall(request)
    program = f"import hfilefs, pyarrow; cells = hfilefs.open('{server.url('large')}', timeout=9999).scan(); {call}"
    with subprocess.Popen([sys.executable, "-c", program], stderr=subprocess.PIPE) as process:
        wait_for(lambda: len(server.requests) > 1 or process.poll() is not None)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=TIMEOUT)[1].endswith(b"KeyboardInterrupt\n")
    assert process.returncode == (1 if "pyarrow" in call else -signal.SIGINT)


def test_forked_child_is_told_to_open_anew():
    program = f"""if True:
        import hfilefs, os
        people = hfilefs.open('{PEOPLE}')
        if os.fork() == 0:
            try: people.scan()
            except RuntimeError as error: print(error, hfilefs.open('{PEOPLE}').scan().count())
        else: os.wait()"""
    assert subprocess.check_output([sys.executable, "-c", program], timeout=TIMEOUT).endswith(b"again here 1500\n")
