"""seeds.py HFILE OUT: writes a folder of small, sound inputs for each fuzz target."""

import json
import re
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent))

import craft
import craft_hudi
import craft_logs
from corpus import FILES, PHOENIX, RECORDS, parse_cells, unpack
from servers import hadoop_settings

HFILE, OUT = sys.argv[1], Path(sys.argv[2])
CODECS = ["none", "gz", "snappy", "lz4", "lzo", "bzip2", "zstd", "zstd-hadoop", "brotli", "lzma"]


def hfile(*words):
    return subprocess.run([HFILE, *words], capture_output=True, check=True).stdout


def small_file(*flags, source="2.6-plain.hfile"):
    with tempfile.TemporaryDirectory() as folder:
        sizes = ["--block-size=150", "--index-block-size=100", "--bloom-block-size=8"]
        hfile("rewrite", FILES / source, f"{folder}/out", "--from=p", "--limit=3", *sizes, *flags)
        return Path(folder, "out").read_bytes()


def files():
    for version in ("2.0", "2.1", "2.3"):
        yield small_file(f"--format-version={version}", "--bloom=rowcol")
    for codec in ("none", "gz"):
        yield small_file("--format-version=1", "--drop=sequence-ids", f"--compression={codec}")
    for encoding in ("none", "prefix", "diff", "fast_diff", "row_index_v1"):
        yield small_file(f"--encoding={encoding}", source="2.6-tags.hfile")
    yield small_file("--comparator=meta", "--format-version=2.3", "--bloom=row")
    yield small_file("--format-version=2.3").replace(b"KeyComparator", b"OwnComparator")
    yield craft.hudi_file([(b"a", b"1"), (b"b", b"2")])
    yield from (path.read_bytes() for path in FILES.glob("*-empty.hfile"))


def tables():
    cells = small_file("--format-version=2.3")
    mob_name = b"ab_cd"
    reference = craft.cell(b"r", b"q", 1, struct.pack(">I", 1) + mob_name, tags=[(5, b""), (6, b"t")])
    mob = {
        f"mobdir/data/default/t/{craft.region_name('t', b'.mob', 0)}/cf/ab_cd": craft.plain_file(
            [craft.cell(b"r", b"q", 1, b"v")]
        )
    }
    for rules in ({"VERSIONS": "2", "TTL": "5"}, {"NEW_VERSION_BEHAVIOR": "true", "KEEP_DELETED_CELLS": "TRUE"}):
        table = {
            ".tabledesc/.tableinfo.1": b"PBUF" + craft.schema("t", {"cf": rules}),
            "aa/.regioninfo": craft.region_info_file("t", b"", b"", 1),
            "aa/cf/01": cells,
            "bb/.regioninfo": craft.region_info_file("t", b"", b"pp", 2),
            "bb/cf/01.aa": b"PBUF" + craft.reference(b"pp", top=False),
            "cc/.regioninfo": craft.region_info_file("t", b"pp", b"", 2),
            "cc/cf/t=aa-01": b"",
            "cc/cf/02_SeqId_9_": craft.plain_file([reference], tags=True),
            "cc/cf/.filelist/f1.1": craft.file_list(["t=aa-01", "02_SeqId_9_"]),
        }
        yield {f"data/default/t/{name}": content for name, content in table.items()} | mob
    regions = [
        (b"", b"pp", {"cf": [("01.aa", craft.reference(b"pp", top=False))]}),
        (b"pp", b"", {"cf": [("t=aa-01", None)]}),
    ]
    yield {".hbase-snapshot/s/data.manifest": craft.manifest("t", regions), "archive/data/default/t/aa/cf/01": cells}
    edits = craft_logs.log([craft_logs.entry("aa", 9, [craft_logs.put(b"r")])])
    listed = b"PBUF" + craft.region_info("t", b"", b"", 1)
    yield {
        "hbase.version": b"",
        "WALs/host/log.1700000000000": edits,
        "data/default/t/aa/.regioninfo": craft.region_info_file("t", b"", b"", 1),
        "data/default/t/aa/recovered.edits/01": edits,
        "data/default/t/aa/cf/recovered.hfiles/01": cells,
        "data/hbase/meta/bb/.regioninfo": b"PBUF"
        + craft.delimited(craft.message((2, craft.message((1, "hbase"), (2, "meta"))))),
        "data/hbase/meta/bb/info/01": craft.plain_file(
            [craft.pair(craft.key(b"t,,1", b"regioninfo", family=b"info"), listed)]
        ),
    }
    schema = craft_logs.old_schema("t", {"VERSIONS": "2"})
    yield {
        "hbase.version": b"",
        "-ROOT-/70236052/.regioninfo": craft_logs.old_region_info("-ROOT-", b"", b"", 0),
        ".logs/host/log": craft_logs.old_log("aa", "t", [(9, [craft_logs.put(b"r")])]),
        "t/aa/.regioninfo": craft_logs.old_region_info("t", b"", b"", 1, schema),
        "t/aa/cf/01": cells,
        ".snapshot/s/.snapshotinfo": craft.message((3, 1)),
        ".snapshot/s/.tableinfo.1": schema,
        ".snapshot/s/bb/.regioninfo": craft_logs.old_region_info("t", b"", b"", 2),
        ".snapshot/s/bb/cf/01.aa": craft_logs.old_reference(b"pp", top=True),
    }


def wals():
    """The start of each kind of real log, and some that are replayed."""
    with tempfile.TemporaryDirectory() as folder:
        logs = unpack("wals", Path(folder)).rglob("*.wal")
        yield from (path.read_bytes()[:3000] for path in sorted(logs) if not re.search("large|evict|cut", path.name))
    cells = [craft_logs.put(b"r"), craft_logs.put(b"a", family=b"x")]
    yield craft_logs.log([craft_logs.entry("aa", number, cells) for number in (1, 2, 1)], closed=True)
    yield craft_logs.old_log("aa", "t", [(1, cells)])
    yield craft_logs.encrypted_log(b"fuzz master key!", "aa", cells)


def archives():
    for table in tables():
        archive = b"\n@@\n".join(name.encode() + b"\n" + content for name, content in table.items())
        yield from (b"x" * padding + b"\n@@\n" + archive for padding in range(4))


def first_block(file, part):
    name = next(name for name in hfile("ls", file, "blocks").decode().split() if name.endswith(".data"))
    return hfile("cat", file, f"blocks/{name}/{part}")


def encodings():
    for file in FILES.glob("*"):
        if any(word in file.name for word in ("prefix", "diff", "row_index", "2.6-tags")) and "bloom" not in file.name:
            encoded = first_block(file, "raw").startswith(b"DATABLKE")
            layout = ("tag" in file.name) | ("dictionary" in file.name) << 1 | 4 | encoded << 3
            yield bytes([layout]) + first_block(file, "data")


def codecs():
    for number, codec in enumerate(CODECS):
        block = craft.blocks(small_file(f"--compression={codec}"))[0]
        yield struct.pack(">BH", number, block.plain_size) + block.body


def keystores():
    yield from (path.read_bytes() for path in (FILES / "keys").glob("master.*"))
    trailer = hfile("cat", FILES / "2.6-aes.hfile", "trailer/raw")
    yield trailer[trailer.index(b"\x0a\x03AES") - 1 :].rstrip(b"\0\3")


def texts():
    yield b"\0" + hfile("scan", FILES / "2.6-tags.hfile", "--limit=2")
    yield b"\0" + hfile("scan", FILES / "2.6-tags.hfile", "--limit=2", "--format=jsonl")
    table = 'Title\r\nid;cf:a; b \r\n1;"x;""y""\nz";\r\n'
    yield from (b"\x18" + table.encode(charset) for charset in ("utf-8-sig", "utf-16"))


def answers():
    yield (
        b"\0<?xml version='1.0'?><ListBucketResult><EncodingType>url</EncodingType><IsTruncated>true</IsTruncated>"
        b"<NextContinuationToken>t</NextContinuationToken><CommonPrefixes><Prefix>a/b+%41/</Prefix></CommonPrefixes>"
        b"<Contents><Key>a/c&amp;</Key><Size>1</Size><LastModified>2024-01-01T00:00:00.000Z</LastModified></Contents>"
        b"<Contents><Key>a/d_$folder$</Key></Contents></ListBucketResult>"
    )
    yield b"\0<Error><Code>NoSuchKey</Code></Error>"
    yield (
        b"\0<EnumerationResults><Blobs><BlobPrefix><Name>a/</Name></BlobPrefix><Blob><Name Encoded='true'>b%41</Name>"
        b"<Properties><Content-Length>1</Content-Length></Properties><Metadata><hdi_isfolder>true</hdi_isfolder>"
        b"</Metadata></Blob></Blobs><NextMarker>m</NextMarker></EnumerationResults>"
    )
    addresses = {"dfs.namenode.rpc-address.n.a": "${h}:1", "dfs.namenode.http-address": "0.0.0.0:2", "h": "[::1]"}
    yield b"\0" + hadoop_settings({"fs.defaultFS": "hdfs://n", "dfs.ha.namenodes.n": "a,b"} | addresses)
    yield b'\1{"kind":"storage#objects","prefixes":["a/"],"items":[{"name":"b/c","size":"1","updated":"2024-01-01"}]}'
    yield b'\1{"Version":1,"AccessKeyId":"a","SecretAccessKey":"b","Expiration":"2024-01-01T00:00:00Z"}'
    yield b'\1{"LocatedBlocks":{"locatedBlocks":[{"locations":[{"hostName":"a","infoPort":1,"ipAddr":"b"}]}]}}'
    status = b'{"pathSuffix":"a","type":"FILE","length":1,"modificationTime":2,"fileId":3}'
    page = b'{"FileStatuses":{"FileStatus":[%s]}}' % status
    yield b'\1{"DirectoryListing":{"partialListing":%s,"remainingEntries":1}}' % page
    yield b'\1{"FileStatus":%s,"RemoteException":{"exception":"a","message":"b"}}' % status
    yield from (b"\2bytes 1-4/9", b"\2[default]\n; c\na = b\ns3 =\n  c: d\n", b"\3a:b/c@[::1]:2/d/../e?f")


def packed(*words):
    cells = parse_cells(hfile("scan", *words, "--versions=1", "--format=jsonl"))
    return b"".join(craft.delimited(part) for cell in cells for part in (*cell[:3], cell.value))


def schemas():
    with tempfile.TemporaryDirectory() as folder:
        root = unpack("phoenix", Path(folder))
        names = ("orders", "scalars", "key-desc", "key-nullable", "arrays", "single-cell-families", "defaults", "index")
        sources = [[root / PHOENIX[name]["folder"], "-otable"] for name in names] + [[RECORDS / "avro-types.hfile"]]
        for words in sources:
            yield b"\n@@\n".join([hfile("schema", *words), b"CUSTOMER=ada", packed(*words, "--limit=2")])
    for kind in ("ordered", "decimal", "region_name"):
        columns = {name: {"cf": "rowkey", "col": name, "type": each} for name, each in (("a", "ordered"), ("b", kind))}
        catalog = json.dumps({"rowkey": "a:b", "columns": columns})
        yield catalog.encode() + b"\n@@\na=1\n@@\n" + craft.delimited(b"\x18\2\x22\x0d\x19\x3c") + bytes(3)


def catalogs():
    with tempfile.TemporaryDirectory() as folder:
        root = unpack("phoenix", Path(folder))
        for case in (PHOENIX[name] for name in ("view-diverged", "defaults", "index", "single-cell-families")):
            table = root / case["folder"]
            prefixes = (f"--prefix=\\x00\\x00{name}" for name in {table.name, case["table"]})
            catalog = b"".join(packed(table.parent / "SYSTEM.CATALOG", "-otable", prefix) for prefix in prefixes)
            yield b"\n@@\n".join([case["table"].encode(), catalog, b"", packed(table, "-otable", "--limit=2")])


def partitions():
    old, new = craft_hudi.metadata_schema(is_old=True), craft_hudi.metadata_schema()
    values = {"a": craft_hudi.files(x=1, y=None), "b": craft_hudi.statistics("String", "a", "b")}
    yield craft_hudi.puts("1", values, old) + craft_hudi.puts("2", values, new)
    yield craft_hudi.puts("1", values) + craft_hudi.deletes("2", "a") + craft_hudi.rollback("3", "1")


SEEDS = {
    "file": files,
    "hudi_log": lambda: [craft.hudi_log([craft.hudi_file([(b"a", b"1")]), None])[6:]],
    "hudi_partition": partitions,
    "records": schemas,
    "phoenix": catalogs,
    "wal": wals,
    "table": archives,
    "encoding": encodings,
    "codec": codecs,
    "keystore": keystores,
    "names": lambda: [
        rb"from=\x41/at=2024-05-01T12:00:00+02:00/column=cf:q/limit=1/reverse",
        b"cache=1K,now=5,key=a\\,b",
    ],
    "text": texts,
    "remote": answers,
}

for target, make in SEEDS.items():
    (OUT / target).mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(make()):
        (OUT / target / f"seed-{number}").write_bytes(seed)
