"""Builds the Python package, whose extension holds all of libhfile. The rest is in pyproject.toml."""

from __future__ import annotations

import os
import re
import shlex
import shutil
import subprocess
import sysconfig
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError

TOP = Path(__file__).resolve().parent

# Each with the Debian package that has it.
PROGRAMS = {"cc": "gcc", "make": "make", "pkg-config": "pkg-config", "protoc-c": "protobuf-c-compiler"}
AUTOTOOLS = {"autoreconf": "autoconf", "automake": "automake", "libtoolize": "libtool"}
MODULES = {
    "glib-2.0": "libglib2.0-dev",
    "zlib": "zlib1g-dev",
    "libcrypto": "libssl-dev",
    "libprotobuf-c": "libprotobuf-c-dev",
    "jansson": "libjansson-dev",
    "libcurl": "libcurl4-openssl-dev",
}
# pip hides what configure says, so a codec is left out only on request: HFILEFS_CONFIGURE="--without-lzo".
CODECS = {
    "snappy": ("snappy-c.h", "libsnappy-dev"),
    "lz4": ("lz4.h", "liblz4-dev"),
    "lzo": ("lzo/lzo1x.h", "liblzo2-dev"),
    "bzip2": ("bzlib.h", "libbz2-dev"),
    "zstd": ("zstd.h", "libzstd-dev"),
    "brotli": ("brotli/decode.h", "libbrotli-dev"),
    "lzma": ("lzma.h", "liblzma-dev"),
}
FLAGS = shlex.split(os.environ.get("HFILEFS_CONFIGURE", ""))
PYTHON_HEADERS = sysconfig.get_path("include")


def succeeds(*command: str, given: str = "") -> bool:
    return subprocess.run(command, input=given.encode(), capture_output=True, check=False).returncode == 0


def has_header(name: str) -> bool:
    flags = shlex.split(os.environ.get("CPPFLAGS", ""))
    return succeeds("cc", *flags, f"-I{PYTHON_HEADERS}", "-E", "-", given=f"#include <{name}>\n")


def missing_packages() -> list[str]:
    """What cannot be looked for, since the program to look with is missing, counts as missing."""
    programs = PROGRAMS if (TOP / "configure").exists() else PROGRAMS | AUTOTOOLS
    headers = dict(
        [("Python.h", "python3-dev"), *(CODECS[name] for name in CODECS if f"--without-{name}" not in FLAGS)]
    )
    return [
        *(programs[name] for name in programs if not shutil.which(name)),
        *(MODULES[name] for name in MODULES if not (shutil.which("pkg-config") and succeeds("pkg-config", name))),
        *(headers[name] for name in headers if not (shutil.which("cc") and has_header(name))),
    ]


class BuildWithMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        if missing := missing_packages():
            raise BaseError(f"hfilefs needs system packages. On Debian or Ubuntu: apt-get install {' '.join(missing)}")
        folder = Path(self.build_temp).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        if not (TOP / "configure").exists():
            (TOP / "build-aux/m4").mkdir(parents=True, exist_ok=True)
            subprocess.run(["autoreconf", "--install"], cwd=TOP, check=True)
        flags = ["--disable-mount", "--disable-static", f"PYTHON_CFLAGS=-I{PYTHON_HEADERS}", "PYTHON_LIBS= "]
        flags += [f"CFLAGS={os.environ.get('CFLAGS', '-O2')}", *FLAGS]
        subprocess.run([os.path.relpath(TOP / "configure", folder), *flags], cwd=folder, check=True)
        for goal in ("all", "python-package"):
            subprocess.run(["make", f"-j{os.cpu_count() or 1}", goal], cwd=folder, check=True)
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(folder / "python/hfilefs/_native.abi3.so", target)


setup(
    version=re.findall(r"AC_INIT\(\[hfilefs\], \[(.*?)\]", (TOP / "configure.ac").read_text())[0],
    ext_modules=[Extension("hfilefs._native", [], py_limited_api=True)],
    cmdclass={"build_ext": BuildWithMake},
    options={"bdist_wheel": {"py_limited_api": "cp39"}},
)
