"""python -m hfilefs export, against `hfile export`."""

import os
import pty
import re
import signal
import subprocess
import sys

import pyarrow.parquet
import pytest

import hfilefs
from corpus import PEOPLE
from programs import TIMEOUT, hfile, records, run
from servers import Web
from typed import check_same

EXPORT = [sys.executable, "-m", "hfilefs", "export"]


def test_it_has_every_flag_of_the_command():
    def flags(text):
        return set(re.findall(rb"^ +(--[a-z]+)", text, re.M)) - {b"--help"}

    assert flags(hfile("export", "--help")) | {b"--as"} == flags(run(*EXPORT, "--help").stdout)


@pytest.mark.parametrize(
    "flags",
    [[], ["--where", "CUSTOMER=ada", "--fields", "PRICE,ITEM"], ["--reverse", "--limit=2", r"--from=\x62", r"--to=\x"]],
)
def test_same_records_as_the_command(phoenix, tmp_path, flags):
    table = phoenix / "root/data/default/SHOP.ORDERS"
    run(*EXPORT, table, tmp_path / "out.parquet", *flags)
    check_same(pyarrow.parquet.read_table(tmp_path / "out.parquet"), records(table, "-otable", *flags))
    run(*EXPORT, "-o", "table", table, tmp_path / "out.CSV", *flags)
    wanted = hfile("export", "-otable", table, "-", *flags)
    assert (tmp_path / "out.CSV").read_bytes() == run(*EXPORT, table, "-", *flags).stdout == wanted


def test_refusals(saved, tmp_path):
    source, out = saved(PEOPLE.read_bytes(), "in.parquet"), saved(b"old", "out.parquet")
    for words, named in [
        ([out], "--force"),
        ([source, "--force"], "must not be the source"),
        (["-", "--format=parquet"], "needs a file"),
        ([tmp_path / "out.txt"], "must be one of"),
        ([out, "--force", "--row=\\n"], "backslash"),
        ([out, "--force", "-otype=cf:city=long"], "row user0000"),
    ]:
        said = run(*EXPORT, source, *words, status=2).stderr.decode()
        assert named in said and said.count("\n") == 1
    assert out.read_bytes() == b"old" and len(os.listdir(tmp_path)) == 2


def test_missing_extra_is_named(saved, tmp_path):
    saved(b"raise ImportError", "pyarrow.py")
    assert b"pip install 'hfilefs[arrow]'" in run(*EXPORT, PEOPLE, "out.parquet", cwd=tmp_path, status=2).stderr


def test_terminal_gets_no_escape_from_a_value(tmp_path):
    hfilefs.write(tmp_path / "in", [("r", "cf", "q", 1, "Put", "\x1b[2J\x9b")])
    screen, terminal = pty.openpty()
    subprocess.run([*EXPORT, tmp_path / "in", "-", "-otype=cf:q=string"], stdout=terminal, check=True, timeout=TIMEOUT)
    assert rb"\x1B[2J\x9B" in os.read(screen, 1000)


@pytest.mark.parametrize("name", ["out.parquet", "out.csv"])
def test_long_export_shows_progress_and_a_signal_leaves_nothing(serve, tmp_path, name):
    hfilefs.write(tmp_path / "in", ((b"%06d" % number, "cf", "q", 1, "Put", bytes(999)) for number in range(3000)))
    server, (screen, terminal) = serve(Web), pty.openpty()
    server.fault = lambda request: len(server.requests) > 1 and server.stall(request)
    with subprocess.Popen([*EXPORT, server.url("in"), tmp_path / name, "--fields=row"], stderr=terminal) as process:
        os.close(terminal)
        assert b"0 records, 0 MB read" in os.read(screen, 1000)
        process.terminate()
        assert process.wait(TIMEOUT) == -signal.SIGTERM
    assert os.listdir(tmp_path) == ["in"]
