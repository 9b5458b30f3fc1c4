"""The table, mishap and crash corpora, to be read from a server and compared with the same on disk."""

from corpus import CRASHES, MISHAPS, TABLE_PATHS
from programs import HFILE, run

CASES = {f"tables/{name}": {"path": path} for name, path in TABLE_PATHS.items()}
CASES |= {f"mishaps/{name}": case for name, case in MISHAPS.items()}
CASES |= {f"crashes/{name}": case for name, case in CRASHES.items()}


def check_as_from_disk(name, corpora, url, *options, **rest):
    """`url` is that of a copy of the folder `corpora`. What is refused on disk must be refused there too."""
    corpus, case = name.partition("/")[0], CASES[name]

    def scan(top, flag, *more):
        logs = [f"-ologs={top}/{corpus}/{case['logs']}"] if case.get("logs") else []
        words = [f"{top}/{corpus}/{case['path']}", f"-otable,key={corpora}/crashes/keys/master.jceks.hex", *logs]
        done = run(HFILE, "scan", flag, *words, *more, status=(0, 2) if corpus == "mishaps" else 0, **rest)
        return done.returncode, done.stdout

    for flag in ("--format=jsonl", "--versions=1"):
        assert scan(url, flag, *options) == scan(corpora, flag)
