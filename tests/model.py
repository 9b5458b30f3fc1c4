"""Random cells, and what should become of them, worked out on a sorted list."""

import itertools

from corpus import Cell, rows_of

TYPES = {"Put": 4, "Delete": 8, "DeleteFamilyVersion": 10, "DeleteColumn": 12, "DeleteFamily": 14}


def sort_key(cell):
    return (*cell[:3], -cell.timestamp, -TYPES[cell.type])


def in_order(cells):
    return sorted(cells, key=lambda cell: (sort_key(cell), -cell.sequence_id))


def random_key(random, longest):
    return bytes(random.choices(b"ab\0\xff/.\\", k=random.randint(0, longest)))


def random_cells(random, count, families=(b"cf",), tags=True, sequence_ids=True):
    """Unsorted, from so few rows, columns and times that they often collide."""
    rows = [b"r" + random_key(random, random.choice([2, 6, 300])) for _ in range(count // 6 + 1)]
    times = [0, 1, 5, 255, 256, 1700000000000, 1700000000001, 2**62]
    cells = []
    for _ in range(count):
        kind = random.choice(list(TYPES)) if random.random() < 0.2 else "Put"
        qualifier = b"" if "Family" in kind else random_key(random, 2)
        value = random.choice([b"", b"same", random.randbytes(random.randint(1, 60))]) if kind == "Put" else b""
        own_tags = tuple((random.choice([1, 200]), random.randbytes(3)) for _ in range(random.choice([0, 0, 1, 2])))
        sequence_id = random.choice([0, 1, 200, 2**40]) if sequence_ids else 0
        key = random.choice(rows), random.choice(families), qualifier, random.choice(times), kind
        cells.append(Cell(*key, value, sequence_id, own_tags if tags else ()))
    return cells


def random_label(random):
    """Tags for no visibility expression, or for A, B, A&B, or A|B in either order."""
    alternatives = random.choice([[], [b"\1"], [b"\2"], [b"\1\2"], [b"\1", b"\2"], [b"\2", b"\1"]])
    return tuple([(4, b"\1")] + [(2, each) for each in alternatives]) if alternatives else ()


def random_history(random, rows, labelled=False, qualifiers=(b"", b"a", b"b")):
    """Many writes to few columns and times, each with a sequence id of its own."""
    cells = []
    for number in range(1, 30 * rows):
        kind = random.choice(list(TYPES)) if random.random() < 0.25 else "Put"
        qualifier = b"" if "Family" in kind else random.choice(qualifiers)
        value = b"%d" % number if kind == "Put" else b""
        key = b"%d" % random.randrange(rows), b"cf", qualifier, random.randint(1, 12), kind
        cells.append(Cell(*key, value, number, random_label(random) if labelled else ()))
    return cells


def hides(marker, put):
    if "Family" not in marker.type and marker.qualifier != put.qualifier:
        return False
    hides_older = marker.type in ("DeleteFamily", "DeleteColumn")
    return put.timestamp <= marker.timestamp if hides_older else put.timestamp == marker.timestamp


def visible(cells, versions):
    for _, family in itertools.groupby(cells, lambda cell: cell[:2]):
        family = list(family)
        markers = [cell for cell in family if cell.type != "Put"]
        puts = [cell for cell in family if cell.type == "Put" and not any(hides(marker, cell) for marker in markers)]
        for _, column in itertools.groupby(puts, lambda cell: cell.qualifier):
            firsts = (next(equal) for _, equal in itertools.groupby(column, lambda cell: cell.timestamp))
            yield from itertools.islice(firsts, versions)


def keeps(cell, filters):
    is_put = cell.type == "Put"
    return (
        cell.row >= filters.get("from", b"")
        and (not filters.get("to") or cell.row < filters["to"])
        and cell.row.startswith(filters.get("prefix", b""))
        and cell.row == filters.get("row", cell.row)
        and cell.timestamp <= filters.get("at", cell.timestamp)
        and (is_put or cell.timestamp < filters.get("undelete", 2**63))
        and (not is_put or cell.timestamp <= filters.get("asof", cell.timestamp))
    )


def in_column(cell, column):
    family, colon, qualifier = column.partition(b":")
    return cell.family == family and (not colon or cell.qualifier == qualifier or "Family" in cell.type)


def without_unread_markers(cells, shown):
    """HBase may step over a family marker that sorts behind a Put with the empty qualifier. Where the blocks end
    decides, so the conformance tests ask HBase itself. Here such a marker may go, if `shown` proves it unread."""
    for key, family in itertools.groupby(cells, lambda cell: cell[:2]):
        is_behind_put = False
        for cell in family:
            is_behind_put |= cell.type == "Put"
            if not (
                is_behind_put and "Family" in cell.type and any(put[:2] == key and hides(cell, put) for put in shown)
            ):
                yield cell


def filtered(cells, filters, shown=()):
    cells = [cell for cell in cells if keeps(cell, filters)]
    if "versions" in filters:
        cells = list(visible(without_unread_markers(cells, shown), filters["versions"]))
    if "column" in filters:
        cells = [cell for cell in cells if in_column(cell, filters["column"])]
    rows = rows_of(cells)[:: -1 if "reverse" in filters else 1][: filters.get("limit")]
    by_row = {row: list(group) for row, group in itertools.groupby(cells, lambda cell: cell.row)}
    return [cell for row in rows for cell in by_row[row]]


def random_filters(random, cells):
    def cell():
        return random.choice(cells)

    choices = {
        "from": cell().row[: random.choice([0, 3, None])],
        "to": cell().row[: random.choice([0, 3, None])],
        "prefix": cell().row[: random.randint(1, 3)],
        "row": cell().row,
        "at": cell().timestamp,
        "undelete": cell().timestamp,
        "asof": cell().timestamp,
        "versions": random.randint(1, 3),
        "column": random.choice([cell().family, cell().column]),
        "reverse": None,
        "limit": random.randint(0, 8),
    }
    return dict(random.sample(list(choices.items()), random.randint(1, 4)))
