"""Compares Arrow's values with the text of records.jsonl, with none of the code under test and no rounding."""

import base64
import ctypes
import re
from datetime import date
from decimal import Decimal

import pyarrow
from pyarrow import types

from corpus import PHOENIX
from programs import objects

NEEDS_SQL = ["defaults-computed", "view-filter"]
READABLE = [name for name in PHOENIX if name not in NEEDS_SQL]
NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


def phoenix_settings(phoenix, name):
    case = PHOENIX[name]
    settings = {"tenant": case["tenant"], "view": case["table"] * ("VIEW" in case["table"])}
    settings["catalog"] = name == "snapshot" and phoenix / "root/.hbase-snapshot/catalog"
    return {key: value for key, value in settings.items() if value}


def phoenix_answer(phoenix, name):
    return objects((phoenix / PHOENIX[name]["expected"]).read_bytes())


def nanoseconds(text):
    day, hours, minutes, seconds = re.fullmatch(r"(?:(.{10})T)?(\d\d):(\d\d):([\d.]+)Z?", text).groups()
    days = (date.fromisoformat(day) - date(1970, 1, 1)).days if day else 0
    return ((days * 24 + int(hours)) * 60 + int(minutes)) * 60 * 10**9 + int(Decimal(seconds) * 10**9)


def exact(number):
    return number.as_integer_ratio()


def of_text(value, kind):
    if value is None:
        return None
    if types.is_map(kind):
        return [(key, of_text(each, kind.item_type)) for key, each in value.items()]
    if types.is_list(kind):
        return [of_text(each, kind.value_type) for each in value]
    if types.is_struct(kind):
        assert list(value) == [field.name for field in kind]
        return [of_text(value[field.name], field.type) for field in kind]
    if types.is_timestamp(kind) or types.is_time(kind):
        return nanoseconds(value)
    if types.is_floating(kind):
        return repr(ctypes.c_float(float(value)).value if kind.bit_width == 32 else float(value))
    return (
        exact(Decimal(value)) if types.is_decimal(kind) else base64.b64decode(value) if types.is_binary(kind) else value
    )


def of_arrow(scalar):
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if types.is_map(kind):
        return [(entry[0].as_py(), of_arrow(entry[1])) for entry in scalar.values]
    if types.is_list(kind) or types.is_struct(kind):
        return list(map(of_arrow, scalar.values if types.is_list(kind) else scalar.values()))
    if types.is_timestamp(kind) or types.is_time(kind):
        return scalar.value * NANOSECONDS[kind.unit]
    value = scalar.as_py()
    return (
        exact(value)
        if types.is_decimal(kind)
        else repr(value)
        if types.is_floating(kind)
        else str(value)
        if types.is_date(kind)
        else value
    )


def check_same(table, records):
    """In any order, which salt changes."""
    table.validate(full=True)
    kind = pyarrow.struct(list(table.schema))
    found = [repr([of_arrow(column[number]) for column in table.columns]) for number in range(len(table))]
    assert sorted(found) == sorted(repr(of_text(record, kind)) for record in records)
