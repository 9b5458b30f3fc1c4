# Everything but the front ends. The programs link it in, since they use more than hfile.h offers.
noinst_LTLIBRARIES = libcore.la
libcore_la_LIBADD = $(BASE_LIBS) $(OPTIONAL_LIBS)
libcore_la_SOURCES = \
	src/arrow/avro_shape.c src/arrow/avro_shape.h \
	src/arrow/column.c src/arrow/column.h \
	src/arrow/numbers.c src/arrow/numbers.h \
	src/arrow/record_shape.c src/arrow/record_shape.h \
	src/arrow/shape.c src/arrow/shape.h \
	src/arrow/survey.c src/arrow/survey.h \
	src/avro/convert.c src/avro/convert.h \
	src/avro/decode.c src/avro/decode.h \
	src/avro/reader.c src/avro/reader.h \
	src/avro/schema.c src/avro/schema.h \
	src/base/budget.c src/base/budget.h \
	src/base/buffer.c src/base/buffer.h \
	src/base/cancel.c src/base/cancel.h \
	src/base/error.c src/base/error.h \
	src/base/histogram.c src/base/histogram.h \
	src/base/jobs.c src/base/jobs.h \
	src/base/json.c src/base/json.h \
	src/base/lanes.c src/base/lanes.h \
	src/base/limits.h \
	src/base/lock.c src/base/lock.h \
	src/base/parse.c src/base/parse.h \
	src/base/reader.h \
	src/base/setting.c src/base/setting.h \
	src/base/short.h \
	src/base/slice.h \
	src/base/text.c src/base/text.h \
	src/base/url.c src/base/url.h \
	src/codec/brotli.c \
	src/codec/bzip2.c \
	src/codec/checksum.c src/codec/checksum.h \
	src/codec/chunks.c \
	src/codec/cipher.c src/codec/cipher.h \
	src/codec/codec.c src/codec/codec.h \
	src/codec/gz.c \
	src/codec/hash.c src/codec/hash.h \
	src/codec/jceks.c \
	src/codec/keystore.c src/codec/keystore.h \
	src/codec/lz4.c \
	src/codec/lz77.c src/codec/lz77.h \
	src/codec/lzma.c \
	src/codec/lzo.c \
	src/codec/pkcs12.c \
	src/codec/snappy.c \
	src/codec/zstd.c \
	src/compare/diff.c src/compare/diff.h \
	src/compare/undo.c src/compare/undo.h \
	src/compare/unshared.c src/compare/unshared.h \
	src/context/cache.c src/context/cache.h \
	src/context/context.c src/context/context.h \
	src/context/pool.c src/context/pool.h \
	src/context/row_hints.c src/context/row_hints.h \
	src/context/settings.c src/context/settings.h \
	src/cursor/cell_batch.c src/cursor/cell_batch.h \
	src/cursor/cursor.c src/cursor/cursor.h \
	src/cursor/merge_cursor.c src/cursor/merge_cursor.h \
	src/cursor/rationed_cursor.c src/cursor/rationed_cursor.h \
	src/file/block_cursor.c src/file/block_cursor.h \
	src/file/bloom_probe.c src/file/bloom_probe.h \
	src/file/file.c src/file/file.h \
	src/file/file_block.c \
	src/file/file_cursor.c src/file/file_cursor.h \
	src/file/identify.c src/file/identify.h \
	src/file/index_walk.c src/file/index_walk.h \
	src/file/lazy_block.c src/file/lazy_block.h \
	src/file/load_on_open.c src/file/load_on_open.h \
	src/file/open.c src/file/open.h \
	src/file/pooled_file.c src/file/pooled_file.h \
	src/file/read_ahead.c src/file/read_ahead.h \
	src/file/stored_block.c src/file/stored_block.h \
	src/file/unordered_cursor.c src/file/unordered_cursor.h \
	src/format/block.c src/format/block.h \
	src/format/bloom.c src/format/bloom.h \
	src/format/cell.c src/format/cell.h \
	src/format/cell_text.c src/format/cell_text.h \
	src/format/encodings/delta.c src/format/encodings/delta.h \
	src/format/encodings/diff.c \
	src/format/encodings/encoding.c src/format/encodings/encoding.h \
	src/format/encodings/fast_diff.c \
	src/format/encodings/fast_diff_step.h \
	src/format/encodings/plain.c \
	src/format/encodings/prefix.c \
	src/format/encodings/prefix_tree.c \
	src/format/encodings/tag_dictionary.c \
	src/format/file_info.c src/format/file_info.h \
	src/format/file_info_text.c src/format/file_info_text.h \
	src/format/hudi_log.c src/format/hudi_log.h \
	src/format/index.c src/format/index.h \
	src/format/order.c src/format/order.h \
	src/format/protobuf.h \
	src/format/trailer.c src/format/trailer.h \
	src/format/wrapped_key.c src/format/wrapped_key.h \
	src/hudi/combine.c src/hudi/combine.h \
	src/hudi/cursor.c src/hudi/cursor.h \
	src/hudi/deletes.c src/hudi/deletes.h \
	src/hudi/partition.c src/hudi/partition.h \
	src/hudi/slices.c src/hudi/slices.h \
	src/hudi/store.c src/hudi/store.h \
	src/hudi/timeline.c src/hudi/timeline.h \
	src/input/csv.c \
	src/input/csv_doubts.c \
	src/input/csv_header.c \
	src/input/csv_record.c src/input/csv_record.h \
	src/input/csv_table.h \
	src/input/input.c src/input/input.h \
	src/input/jsonl.c \
	src/input/lines.c src/input/lines.h \
	src/input/tsv.c \
	src/io/local.c \
	src/io/memo.c src/io/memo.h \
	src/io/output.c src/io/output.h \
	src/io/scratch.c src/io/scratch.h \
	src/io/source.c src/io/source.h \
	src/io/write_behind.c src/io/write_behind.h \
	src/query/advice.c src/query/advice.h \
	src/query/column_exit.h \
	src/query/deletes.c src/query/deletes.h \
	src/query/filters.c src/query/filters.h \
	src/query/labels.c src/query/labels.h \
	src/query/marker.h \
	src/query/new_version_behavior.c src/query/new_version_behavior.h \
	src/query/query.c src/query/query.h \
	src/query/query_cursor.c src/query/query_cursor.h \
	src/query/reverse_rows.c src/query/reverse_rows.h \
	src/query/row_set.c src/query/row_set.h \
	src/query/scan.c src/query/scan.h \
	src/query/visible_cursor.c src/query/visible_cursor.h \
	src/record/catalog_text.c src/record/catalog_text.h \
	src/record/columns.c src/record/columns.h \
	src/record/export.c src/record/export.h \
	src/record/find.c src/record/find.h \
	src/record/from_avro.c \
	src/record/from_catalog_file.c \
	src/record/from_meta.c \
	src/record/from_phoenix.c \
	src/record/from_types.c \
	src/record/given_value.c src/record/given_value.h \
	src/record/guess.c src/record/guess.h \
	src/record/json_file.c src/record/json_file.h \
	src/record/key.c src/record/key.h \
	src/record/lines.c src/record/lines.h \
	src/record/phoenix_catalog.c src/record/phoenix_catalog.h \
	src/record/phoenix_lineage.c src/record/phoenix_lineage.h \
	src/record/plan.c src/record/plan.h \
	src/record/records.c src/record/records.h \
	src/record/row.c src/record/row.h \
	src/record/schema.c src/record/schema.h \
	src/record/sheet.c src/record/sheet.h \
	src/record/source.c src/record/source.h \
	src/record/sources.h \
	src/record/sql.c src/record/sql.h \
	src/record/text.c src/record/text.h \
	src/record/type_names.c src/record/type_names.h \
	src/record/where.c src/record/where.h \
	src/remote/aws_profile.c src/remote/aws_profile.h \
	src/remote/azure.c \
	src/remote/azure_account.c src/remote/azure_account.h \
	src/remote/dead_nodes.c src/remote/dead_nodes.h \
	src/remote/gcs.c \
	src/remote/google_credentials.c src/remote/google_credentials.h \
	src/remote/hadoop_settings.c src/remote/hadoop_settings.h \
	src/remote/hdfs_client.c src/remote/hdfs_client.h \
	src/remote/hdfs_route.c src/remote/hdfs_route.h \
	src/remote/helper.c src/remote/helper.h \
	src/remote/http.c src/remote/http.h \
	src/remote/json.h \
	src/remote/key_folders.c src/remote/key_folders.h \
	src/remote/lease.c src/remote/lease.h \
	src/remote/libcurl.c src/remote/libcurl.h \
	src/remote/namenodes.c src/remote/namenodes.h \
	src/remote/oauth.c src/remote/oauth.h \
	src/remote/object_store.c src/remote/object_store.h \
	src/remote/pages.c src/remote/pages.h \
	src/remote/ranges.c src/remote/ranges.h \
	src/remote/s3.c \
	src/remote/s3_request.c src/remote/s3_request.h \
	src/remote/service.c src/remote/service.h \
	src/remote/settings.c src/remote/settings.h \
	src/remote/throttle.c src/remote/throttle.h \
	src/remote/transfer.c src/remote/transfer.h \
	src/remote/volume.c src/remote/volume.h \
	src/remote/web.c \
	src/remote/webhdfs.c \
	src/remote/webhdfs_json.c src/remote/webhdfs_json.h \
	src/remote/windows.c src/remote/windows.h \
	src/remote/xml.c src/remote/xml.h \
	src/root/catalog.c src/root/catalog.h \
	src/root/root.c src/root/root.h \
	src/root/usage.c src/root/usage.h \
	src/root/verify.c src/root/verify.h \
	src/salvage/flat.c \
	src/salvage/layout.c \
	src/salvage/pieces.c \
	src/salvage/salvage.c src/salvage/salvage.h \
	src/salvage/survey.c src/salvage/survey.h \
	src/store/file_store.c src/store/file_store.h \
	src/store/splits.c src/store/splits.h \
	src/store/step_back.c src/store/step_back.h \
	src/store/store.c src/store/store.h \
	src/store/weight.c src/store/weight.h \
	src/table/arrange.c src/table/arrange.h \
	src/table/descriptor.c src/table/descriptor.h \
	src/table/family.c src/table/family.h \
	src/table/family_folder.c src/table/family_folder.h \
	src/table/family_replay.c src/table/family_replay.h \
	src/table/file_list.c src/table/file_list.h \
	src/table/folder_walk.c src/table/folder_walk.h \
	src/table/folders.c src/table/folders.h \
	src/table/home.c src/table/home.h \
	src/table/layers.c src/table/layers.h \
	src/table/lineage.c src/table/lineage.h \
	src/table/live_files.c src/table/live_files.h \
	src/table/look_ahead.c src/table/look_ahead.h \
	src/table/mob.c src/table/mob.h \
	src/table/old_snapshot.c src/table/old_snapshot.h \
	src/table/open.c src/table/open.h \
	src/table/overlay.c src/table/overlay.h \
	src/table/previews.c src/table/previews.h \
	src/table/region.c src/table/region.h \
	src/table/region_cursor.c src/table/region_cursor.h \
	src/table/region_info.c src/table/region_info.h \
	src/table/region_replay.c src/table/region_replay.h \
	src/table/replay.c src/table/replay.h \
	src/table/roaming.c src/table/roaming.h \
	src/table/roll_forward.c src/table/roll_forward.h \
	src/table/snapshot.c src/table/snapshot.h \
	src/table/store_file.c src/table/store_file.h \
	src/table/store_file_cursor.c \
	src/table/store_file_name.c src/table/store_file_name.h \
	src/table/table.c src/table/table.h \
	src/table/table_cursor.c src/table/table_cursor.h \
	src/table/table_store.c src/table/table_store.h \
	src/table/unflushed.c src/table/unflushed.h \
	src/table/verify.c src/table/verify.h \
	src/table/writables.c src/table/writables.h \
	src/tree/blocks.c \
	src/tree/bloom.c \
	src/tree/branches.h \
	src/tree/cells.c \
	src/tree/checkpoints.c src/tree/checkpoints.h \
	src/tree/file.c \
	src/tree/file_info.c \
	src/tree/folder.c \
	src/tree/handle.c src/tree/handle.h \
	src/tree/hbase_root.c \
	src/tree/hudi_log.c \
	src/tree/hudi_partition.c \
	src/tree/index.c \
	src/tree/layout.c \
	src/tree/layout_lane.c src/tree/layout_lane.h \
	src/tree/listing.c src/tree/listing.h \
	src/tree/log_folder.c \
	src/tree/lookup.c src/tree/lookup.h \
	src/tree/meta.c \
	src/tree/node.c src/tree/node.h \
	src/tree/passed_file.c \
	src/tree/pointer.c \
	src/tree/profile.c \
	src/tree/record_streams.c \
	src/tree/records.c \
	src/tree/records_view.c src/tree/records_view.h \
	src/tree/regions.c \
	src/tree/report.c src/tree/report.h \
	src/tree/root.c src/tree/root.h \
	src/tree/root_summary.c src/tree/root_summary.h \
	src/tree/rows.c \
	src/tree/scan.c \
	src/tree/schema.c \
	src/tree/seek.c \
	src/tree/size.c src/tree/size.h \
	src/tree/status.c \
	src/tree/stream.h \
	src/tree/summary.c \
	src/tree/table.c \
	src/tree/table_files.c \
	src/tree/table_summary.c \
	src/tree/trailer.c \
	src/tree/values.c \
	src/tree/verification.c src/tree/verification.h \
	src/tree/view.c src/tree/view.h \
	src/tree/wal.c \
	src/tree/wal_summary.c \
	src/tree/wal_view.c src/tree/wal_view.h \
	src/value/bits.h \
	src/value/bytes.c src/value/bytes.h \
	src/value/calendar.c src/value/calendar.h \
	src/value/decimal.c src/value/decimal.h \
	src/value/ordered.c src/value/ordered.h \
	src/value/phoenix.c src/value/phoenix.h \
	src/value/phoenix_array.c src/value/phoenix_array.h \
	src/value/text.c src/value/text.h \
	src/value/type.c src/value/type.h \
	src/value/value.c src/value/value.h \
	src/verify/findings.c src/verify/findings.h \
	src/verify/remarks.c src/verify/remarks.h \
	src/verify/verifier.c src/verify/verifier.h \
	src/verify/verify.c src/verify/verify.h \
	src/verify/verify_blocks.c src/verify/verify_blocks.h \
	src/verify/verify_cells.c src/verify/verify_cells.h \
	src/wal/cell_codec.c src/wal/cell_codec.h \
	src/wal/dictionary.c src/wal/dictionary.h \
	src/wal/edits.c src/wal/edits.h \
	src/wal/entry.h \
	src/wal/events.c src/wal/events.h \
	src/wal/feed.c src/wal/feed.h \
	src/wal/framing.h \
	src/wal/gather.c src/wal/gather.h \
	src/wal/log_files.c src/wal/log_files.h \
	src/wal/protobuf_framing.c \
	src/wal/reader.c src/wal/reader.h \
	src/wal/root_logs.c src/wal/root_logs.h \
	src/wal/scan.c src/wal/scan.h \
	src/wal/sequence_file_framing.c \
	src/wal/verify.c src/wal/verify.h \
	src/write/block_writer.c src/write/block_writer.h \
	src/write/bloom_writer.c src/write/bloom_writer.h \
	src/write/bulkload.c src/write/bulkload.h \
	src/write/closing.c \
	src/write/creation.c src/write/creation.h \
	src/write/index_writer.c src/write/index_writer.h \
	src/write/inherit.c \
	src/write/options.c src/write/options.h \
	src/write/read_back.c src/write/read_back.h \
	src/write/rules.c \
	src/write/scratch_file.c src/write/scratch_file.h \
	src/write/sorter.c src/write/sorter.h \
	src/write/word_sort.c src/write/word_sort.h \
	src/write/writer.c src/write/writer.h

messages = src/format/messages.proto src/table/layout.proto src/wal/wal.proto
generated = src/format/messages.pb-c.c src/format/messages.pb-c.h src/table/layout.pb-c.c src/table/layout.pb-c.h \
	src/wal/wal.pb-c.c src/wal/wal.pb-c.h
nodist_libcore_la_SOURCES = $(generated)
BUILT_SOURCES += $(generated)
EXTRA_DIST += $(messages)

SUFFIXES = .proto .pb-c.c .pb-c.h
.proto.pb-c.c:
	$(AM_V_GEN)$(MKDIR_P) src && $(PROTOC_C) --proto_path=$(srcdir)/src --c_out=src $(srcdir)/$*.proto
.pb-c.c.pb-c.h:
	@:

lib_LTLIBRARIES = libhfile.la
include_HEADERS = src/include/hfile.h
pkgconfig_DATA = src/include/hfile.pc
libhfile_la_LIBADD = libapi.la libcore.la
libhfile_la_LDFLAGS = -version-info 1:0:1 -no-undefined -Wl,--version-script=$(srcdir)/src/api/hfile.map
EXTRA_libhfile_la_DEPENDENCIES = src/api/hfile.map
EXTRA_DIST += src/api/hfile.map
libhfile_la_SOURCES =

# hfile calls these too, and links them in, so that it needs no installed library.
noinst_LTLIBRARIES += libapi.la
libapi_la_SOURCES = \
	src/api/api.c src/api/api.h \
	src/api/arrow.c \
	src/api/edits.c \
	src/api/get.c src/api/get.h \
	src/api/query.c src/api/query.h \
	src/api/reader.c \
	src/api/records.c src/api/records.h \
	src/api/reports.c \
	src/api/scan.c src/api/scan.h \
	src/api/source.c src/api/source.h \
	src/api/stream.c \
	src/api/writer.c

bin_PROGRAMS += hfile
hfile_LDADD = libapi.la libcore.la
hfile_SOURCES = \
	src/cli/arguments.c \
	src/cli/cat.c \
	src/cli/command.h \
	src/cli/copying.c \
	src/cli/create.c \
	src/cli/diff.c \
	src/cli/export.c \
	src/cli/get.c \
	src/cli/info.c \
	src/cli/ls.c \
	src/cli/main.c \
	src/cli/reading.c \
	src/cli/rewrite.c \
	src/cli/salvage.c \
	src/cli/scan.c \
	src/cli/schema.c \
	src/cli/splits.c \
	src/cli/terminal.c \
	src/cli/verify.c \
	src/cli/writing.c

