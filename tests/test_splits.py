"""hfile splits."""

import pytest

from corpus import CASES, PEOPLE, TABLE_PATHS, Cell
from programs import create, hfile, refusal
from servers import Web


def scans(count, *source):
    ranges = [line.split(b"\t") for line in hfile("splits", *source, count).splitlines()]
    assert 1 <= len(ranges) <= count and ranges[0][0] == ranges[-1][1] == rb"\x"
    assert all(earlier[1] == later[0] != rb"\x" for earlier, later in zip(ranges, ranges[1:]))
    return [hfile("scan", *source, b"--from=" + start, b"--to=" + end) for start, end in ranges]


@pytest.mark.parametrize("name", CASES)
def test_ranges_of_a_file_hold_each_cell_once(name):
    source = [CASES[name].path, *CASES[name].options]
    assert b"".join(scans(3, *source)) == hfile("scan", *source)


@pytest.mark.parametrize("name", TABLE_PATHS)
def test_ranges_of_a_table_hold_each_cell_once(tables, name):
    source = ["-otable", tables / TABLE_PATHS[name]]
    assert b"".join(scans(5, *source)) == hfile("scan", *source)


@pytest.fixture(scope="module")
def skewed(tmp_path_factory):
    """Two files of one family, in which the last tenth of the rows has half the bytes."""
    folder = tmp_path_factory.mktemp("cf")
    for parity in (0, 1):
        rows = range(parity, 20000, 2)
        cells = [Cell(b"\xff%05d" % row, b"cf", b"q", 1, "Put", b"v" * (1400 if row > 18000 else 100)) for row in rows]
        create(folder / str(parity), cells, "--block-size=2K", "--index-block-size=400")
    return folder


@pytest.mark.parametrize("count", [2, 7, 40])
def test_ranges_are_of_about_equal_size(skewed, count):
    sizes = [len(text) for text in scans(count, "-otable", skewed)]
    assert len(sizes) == count and max(sizes) < 1.4 * min(sizes)


def test_few_ranges_need_only_what_opening_reads(serve, skewed, tmp_path):
    hfile("rewrite", skewed / "0", tmp_path / "f", "--index-block-size=2K", "--block-size=1K")
    server = serve(Web)
    assert hfile("splits", server.url("f"), 2).count(b"\n") == 2
    assert len(server.requests) == 1


def test_large_row_is_not_divided_and_starves_no_other(tmp_path):
    wide = [Cell(b"a", b"cf", b"%05d" % number, 1, "Put", b"v" * 100) for number in range(5000)]
    narrow = [Cell(b"b%05d" % number, b"cf", b"q", 1, "Put", b"v" * 100) for number in range(600)]
    counts = [text.count(b"\n") for text in scans(4, create(tmp_path / "f", wide + narrow, "--block-size=1K"))]
    assert counts[0] // 100 == 50 and all(150 < count < 250 for count in counts[1:]) and len(counts) == 4


@pytest.mark.parametrize("count", ["0", "many"])
def test_bad_count(count):
    assert "bad N" in refusal("splits", PEOPLE, count)
