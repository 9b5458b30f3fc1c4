/* The file info: a map from names to bytes, with HBase's own entries and the user's. */
#pragma once

#include "format/encodings/encoding.h"

#define HF_INFO_AVERAGE_KEY "hfile.AVG_KEY_LEN"
#define HF_INFO_AVERAGE_VALUE "hfile.AVG_VALUE_LEN"
#define HF_INFO_AVRO_SCHEMA "schema" /* Hudi's */
#define HF_INFO_BLOOM_PARAMETER "BLOOM_FILTER_PARAM"
#define HF_INFO_BLOOM_TYPE "BLOOM_FILTER_TYPE"
#define HF_INFO_BULKLOAD_TIME "BULKLOAD_TIMESTAMP"
#define HF_INFO_CELL_VERSION "KEY_VALUE_VERSION"
#define HF_INFO_COMPACTION_EVENT "COMPACTION_EVENT_KEY"
#define HF_INFO_COMPARATOR "hfile.COMPARATOR"
#define HF_INFO_CREATE_TIME "hfile.CREATE_TIME_TS"
#define HF_INFO_EARLIEST_PUT "EARLIEST_PUT_TS"
#define HF_INFO_ENCODING "DATA_BLOCK_ENCODING"
#define HF_INFO_FAMILY_MARKERS "DELETE_FAMILY_COUNT"
#define HF_INFO_LAST_BLOOM_KEY "LAST_BLOOM_KEY"
#define HF_INFO_LAST_KEY "hfile.LASTKEY"
#define HF_INFO_MAJOR_COMPACTION "MAJOR_COMPACTION_KEY"
#define HF_INFO_MAX_CELL_SEQUENCE_ID "MAX_MEMSTORE_TS_KEY"
#define HF_INFO_MAX_TAGS "hfile.MAX_TAGS_LEN"
#define HF_INFO_SEQUENCE_ID "MAX_SEQ_ID_KEY"
#define HF_INFO_SKIP_RESET "SKIP_RESET_SEQ_ID"
#define HF_INFO_TAGS_COMPRESSED "hfile.TAGS_COMPRESSED"
#define HF_INFO_TIME_RANGE "TIMERANGE"

/* From GBytes to GBytes, sorted by name. */
typedef GTree HfFileInfo;

HfFileInfo *hf_file_info_new(void);
HfFileInfo *hf_file_info_parse(HfSlice content, GError **error);
void hf_put_file_info(HfBuffer *out, HfFileInfo *info, bool as_protobuf);

/* For these three, `info` may be NULL. */
bool hf_file_info_find(HfFileInfo *info, HfSlice name, HfSlice *value);
HfSlice hf_file_info_get(HfFileInfo *info, const char *name); /* empty if absent */

/* Reads a stored boolean, int or long. */
int64_t hf_file_info_number(HfFileInfo *info, const char *name, int64_t otherwise);

void hf_file_info_set(HfFileInfo *info, HfSlice name, HfSlice value);

/* `width` is 1 for a boolean, 4 for an int and 8 for a long. */
void hf_file_info_set_number(HfFileInfo *info, const char *name, int64_t value, size_t width);

/* Sets all of `layout` but the format of keys. */
void hf_file_info_layout(HfFileInfo *info, HfCellLayout *layout);

bool hf_time_range_parse(HfSlice value, int64_t *oldest, int64_t *newest);
