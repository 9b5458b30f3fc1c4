ACLOCAL_AMFLAGS = -I build-aux/m4
AM_CPPFLAGS = -include config.h -I$(srcdir)/src -Isrc -I$(srcdir)/src/include $(BASE_CFLAGS) $(CURL_CFLAGS)
AM_CFLAGS = -std=gnu11 -Wall -Wextra -Wshadow -Wmissing-prototypes -fvisibility=hidden -pthread $(WERROR)

bin_PROGRAMS =
check_PROGRAMS =
BUILT_SOURCES =
CLEANFILES = $(BUILT_SOURCES)
EXTRA_DIST = README.md LICENSE .clang-format .clang-tidy debian dev doc
dist_man_MANS = doc/hfile.1 doc/hfilefs.1

dist_pkgdata_DATA = spark/hfile_spark.py
completiondir = $(datadir)/bash-completion/completions
dist_completion_DATA = completion/hfile

install-data-hook:
	ln -sf hfile $(DESTDIR)$(completiondir)/hfilefs
	$(INSTALL_DATA) $(srcdir)/tests/data/files/2.6-people.hfile $(DESTDIR)$(pkgdatadir)/people.hfile

uninstall-local:
	rm -f $(DESTDIR)$(completiondir)/hfilefs $(DESTDIR)$(pkgdatadir)/people.hfile

include src/local.mk
if MOUNT
include fuse/local.mk
endif
include python/local.mk
include tests/local.mk
