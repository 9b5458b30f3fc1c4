#include "record/type_names.h"

#include "base/text.h"
#include "record/sources.h"
#include "value/bytes.h"
#include "value/phoenix.h"

#define TYPE_NAME "^ *([a-z_]+) *(?:\\( *([0-9]{1,9}) *(?:, *(-?[0-9]{1,9}) *)?\\))?( +array| *\\[\\])? *$"

/* In each line, the first is of Bytes and the second is Phoenix's. */
static const char *const synonyms[][2] = {
    {"string", "VARCHAR"}, {"byte", "TINYINT"},     {"short", "SMALLINT"}, {"int", "INTEGER"},
    {"long", "BIGINT"},    {"binary", "VARBINARY"}, {"millis", "DATE"},    {"millis", "TIMESTAMP"},
};

static const HfCoding *find_coding(const char *name, bool is_phoenix, bool has_size) {
    const HfCoding *list = is_phoenix ? hf_phoenix_codings : hf_bytes_codings,
                   *coding = hf_coding_find(list, name);
    if (coding && (has_size || !coding->is_padded || coding->kind == HF_TEXT))
        return coding;
    for (size_t i = 0; i < G_N_ELEMENTS(synonyms); i++)
        if (!g_ascii_strcasecmp(name, synonyms[i][!is_phoenix]))
            return hf_coding_find(list, synonyms[i][is_phoenix]);
    return hf_coding_find(hf_region_codings, name);
}

bool hf_type_parse_name(const char *name, bool is_phoenix, HfType *type, GError **error) {
    g_autoptr(GRegex) pattern = g_regex_new(TYPE_NAME, G_REGEX_CASELESS | G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    g_auto(GStrv) parts = g_regex_match(pattern, name, 0, &match) ? g_match_info_fetch_all(match) : NULL;
    unsigned count = parts ? g_strv_length(parts) : 0;
    *type = (HfType){.is_array = count > 4};
    type->coding = parts ? find_coding(parts[1], is_phoenix, count > 2 && *parts[2]) : NULL;
    if (!type->coding || (type->is_array && !type->coding->code)) {
        g_autofree char *shown = hf_excerpt(hf_slice_of(name));
        return hf_invalid(error, "the type \"%s\" is unknown to the coder %s", shown,
                          is_phoenix ? "Phoenix" : "PrimitiveType");
    }
    /* Spark's varchar(10) and decimal(10,2) say nothing of the bytes. */
    if (is_phoenix && !type->coding->width) {
        type->size = count > 2 ? (uint32_t)g_ascii_strtoull(parts[2], NULL, 10) : 0;
        type->scale = count > 3 ? (int32_t)g_ascii_strtoll(parts[3], NULL, 10) : 0;
    }
    return true;
}
