# The extension, with all of libhfile in it. Only `make check` and setup.py build it.
check_LTLIBRARIES = python/_native.la
python__native_la_SOURCES = python/native/arrow.c python/native/call.c python/native/cells.c \
	python/native/handle.c python/native/module.c python/native/native.h python/native/pile.c \
	python/native/records.c python/native/source.c
python__native_la_CPPFLAGS = -I$(srcdir)/src/include $(PYTHON_CFLAGS)
python__native_la_LIBADD = libapi.la libcore.la
python__native_la_LDFLAGS = -module -avoid-version -shared -rpath $(libdir) -export-symbols-regex '^PyInit_'

EXTRA_DIST += python/hfilefs setup.py

# The package, as python/hfilefs in the build folder. Make `all` first.
.PHONY: python-package
python-package: python/_native.la
	$(MKDIR_P) python/hfilefs
	test $(srcdir) = . || cp -uf $(srcdir)/python/hfilefs/*.* python/hfilefs
	cp -uf python/.libs/_native.so python/hfilefs/_native.abi3.so

CLEANFILES += python/hfilefs/_native.abi3.so
