fuzz_targets = tests/fuzz/fuzz.h tests/fuzz/memory_volume.c tests/fuzz/parts.c tests/fuzz/remote.c \
	tests/fuzz/records.c tests/fuzz/targets.c tests/fuzz/trees.c

check_PROGRAMS += tests/replay
tests_replay_SOURCES = $(fuzz_targets) tests/fuzz/replay.c
tests_replay_LDADD = libcore.la

# Built only on request, by ./dev fuzz and ./dev bench.
bench_programs = tests/bench/getloop tests/bench/native tests/bench/nullfs
EXTRA_PROGRAMS = tests/fuzzer $(bench_programs)
CLEANFILES += $(EXTRA_PROGRAMS)

tests_fuzzer_SOURCES = $(fuzz_targets)
tests_fuzzer_LDADD = libcore.la
tests_fuzzer_LDFLAGS = -Xcompiler -fsanitize=fuzzer

check_PROGRAMS += tests/unit/test_base tests/unit/test_cache tests/unit/test_codec tests/unit/test_fast_paths \
	tests/unit/test_remote tests/unit/test_text
LDADD = libcore.la

EXTRA_DIST += pyproject.toml tests
dist-hook:
	cd $(distdir) && find tests python \( -name __pycache__ -o -name .deps -o -name .libs -o -name .dirstamp -o -name '*.o' \) \
	    -prune -exec rm -rf {} +

# pytest runs the C tests too, so that there is one report.
check-local: all $(check_PROGRAMS) python-package
	HFILE_BUILD=$(abs_builddir) HFILE_CC="$(CC) $(CFLAGS)" PYTHONDONTWRITEBYTECODE=1 \
	    $(PYTEST) -q $(abs_srcdir)/tests $(PYTEST_FLAGS)

tests_bench_native_LDADD = libhfile.la
tests_bench_native_LDFLAGS = -no-install
tests_bench_nullfs_CPPFLAGS = $(AM_CPPFLAGS) $(FUSE_CFLAGS)
tests_bench_nullfs_LDADD = $(FUSE_LIBS)

.PHONY: all-programs bench-programs
bench-programs: $(bench_programs)
all-programs: $(check_LTLIBRARIES) $(check_PROGRAMS) $(bench_programs)
