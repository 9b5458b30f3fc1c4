bin_PROGRAMS += hfilefs
hfilefs_CPPFLAGS = $(AM_CPPFLAGS) $(FUSE_CFLAGS)
hfilefs_LDADD = libcore.la $(FUSE_LIBS)
hfilefs_SOURCES = \
	fuse/attributes.c \
	fuse/files.c \
	fuse/folders.c \
	fuse/inodes.c fuse/inodes.h \
	fuse/log.c fuse/log.h \
	fuse/main.c \
	fuse/mount.h \
	fuse/mount_point.c fuse/mount_point.h \
	fuse/operations.c \
	fuse/options.c fuse/options.h \
	fuse/parallel_lookups.c fuse/parallel_lookups.h \
	fuse/process.c fuse/process.h \
	fuse/sizes.c fuse/sizes.h \
	fuse/threads.c fuse/threads.h \
	fuse/watch.c
