AC_INIT([hfilefs], [0.1.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AC_CONFIG_HEADERS([config.h])
AM_INIT_AUTOMAKE([foreign subdir-objects tar-ustar -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AC_USE_SYSTEM_EXTENSIONS
AC_SYS_LARGEFILE
AM_PROG_AR
LT_INIT
PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR

AC_CHECK_PROGS([PROTOC_C], [protoc-c])
AS_IF([test -z "$PROTOC_C"], [AC_MSG_ERROR([protoc-c is missing; ./dev deps installs all that is needed])])

HF_REQUIRES="glib-2.0 >= 2.68 zlib libcrypto >= 3.0 libprotobuf-c jansson"
PKG_CHECK_MODULES([BASE], [$HF_REQUIRES])

AC_ARG_ENABLE([mount], [AS_HELP_STRING([--disable-mount], [do without hfilefs, and so without FUSE])])
AM_CONDITIONAL([MOUNT], [test "$enable_mount" != no])
AS_IF([test "$enable_mount" != no], [
  PKG_CHECK_MODULES([FUSE], [fuse3 >= 3.5])
  AC_DEFINE([FUSE_USE_VERSION], [35], [The interface of libfuse to use.])
  AC_CHECK_LIB([fuse3], [fuse_session_custom_io],
      [AC_DEFINE([HAVE_FUSE_SESSION_CUSTOM_IO], [1], [Whether libfuse lets us write its answers.])], [], [$FUSE_LIBS])
])

# Only its header is needed here: it is loaded when a URL is first met.
PKG_CHECK_MODULES([CURL], [libcurl >= 7.64])
AC_SEARCH_LIBS([dlopen], [dl])

# HF_OPTIONAL(name, header, function, libraries, purpose): used if found, unless --without-name.
AC_DEFUN([HF_OPTIONAL], [
  AC_ARG_WITH([$1], [AS_HELP_STRING([--without-$1], [do without $1 ($5)])])
  found=no
  AS_IF([test "$with_$1" != no], [
    AC_CHECK_HEADER([$2], [
      saved_LIBS=$LIBS
      LIBS="$4 $LIBS"
      AC_CHECK_FUNC([$3], [found=yes])
      LIBS=$saved_LIBS])])
  AS_IF([test $found = yes], [
    AC_DEFINE(m4_toupper([HAVE_$1]), [1], [Define to use $1.])
    OPTIONAL_LIBS="$OPTIONAL_LIBS $4"
  ], [test "$with_$1" = yes], [
    AC_MSG_ERROR([$1 was asked for, but is missing])
  ], [
    missing="$missing $1"
  ])
])

HF_OPTIONAL([libdeflate], [libdeflate.h], [libdeflate_gzip_decompress], [-ldeflate], [faster gz])
HF_OPTIONAL([isal], [isa-l/crc.h], [crc32_iscsi], [-lisal], [CRC32C in hardware])
HF_OPTIONAL([snappy], [snappy-c.h], [snappy_uncompress], [-lsnappy], [a codec])
HF_OPTIONAL([lz4], [lz4.h], [LZ4_decompress_safe], [-llz4], [a codec])
HF_OPTIONAL([lzo], [lzo/lzo1x.h], [lzo1x_decompress_safe], [-llzo2], [a codec, under the GPL])
HF_OPTIONAL([bzip2], [bzlib.h], [BZ2_bzBuffToBuffDecompress], [-lbz2], [a codec])
HF_OPTIONAL([zstd], [zstd.h], [ZSTD_decompress_usingDict], [-lzstd], [a codec])
HF_OPTIONAL([brotli], [brotli/decode.h], [BrotliEncoderCompress], [-lbrotlienc -lbrotlidec -lbrotlicommon -lm], [a codec])
HF_OPTIONAL([lzma], [lzma.h], [lzma_alone_decoder], [-llzma], [a codec])
HF_OPTIONAL([xlsx], [xlsxwriter.h], [workbook_new_opt], [-lxlsxwriter], [libxlsxwriter, for export to .xlsx])
AC_SUBST([HF_REQUIRES])
AC_SUBST([OPTIONAL_LIBS])

AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AS_IF([test "$enable_werror" = yes], [WERROR=-Werror])
AC_SUBST([WERROR])

# Only the Python package needs it.
PKG_CHECK_MODULES([PYTHON], [python3], [], [:])

AC_ARG_VAR([PYTEST], [the command that runs pytest])
: "${PYTEST:=python3 -m pytest}"

AC_CONFIG_FILES([Makefile src/include/hfile.pc])
AC_OUTPUT
AS_IF([test -n "$missing"], [AC_MSG_NOTICE([building without:$missing])])
