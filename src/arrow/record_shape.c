#include "arrow/record_shape.h"

#include "arrow/avro_shape.h"
#include "arrow/survey.h"
#include "avro/decode.h"
#include "base/parse.h"
#include "base/text.h"
#include "record/source.h"

/* As Spark takes a decimal of no declared scale. */
enum { USUAL_SCALE = 18 };

void hf_shape_options_clear(HfShapeOptions *options) {
    g_clear_pointer(&options->chosen, g_hash_table_unref);
}

static bool parse_leaf(HfSlice name, HfLeaf *leaf) {
    static const char *const units[] = {"timestamp[ms]", "timestamp[us]", "timestamp[ns]"};
    *leaf = (HfLeaf){.kind = HF_SHAPE_TEXT};
    for (unsigned i = 0; i < G_N_ELEMENTS(units); i++)
        if (hf_slice_is(name, units[i]))
            *leaf = hf_time_leaf(HF_INSTANT, 3 * i + 3);
    HfReader in = hf_reader(name);
    if (!hf_read_literal(&in, "decimal("))
        return leaf->kind == HF_SHAPE_TIME || hf_slice_is(name, "text");
    int64_t precision = 0, scale = 0;
    bool ok = hf_parse_integer(hf_read_bytes(&in, hf_slice_find(in.rest, ',')), &precision) &&
              hf_read_literal(&in, ",") &&
              hf_parse_integer(hf_read_bytes(&in, hf_slice_find(in.rest, ')')), &scale) &&
              hf_slice_is(in.rest, ")");
    *leaf = hf_decimal_leaf((unsigned)precision, (unsigned)scale);
    return ok && scale >= 0 && precision >= MAX(scale, 1) && precision <= HF_MAX_DECIMAL256_DIGITS;
}

bool hf_shape_options_choose(HfShapeOptions *options, HfSlice choice, GError **error) {
    size_t equals = hf_slice_find_last(choice, '=');
    HfLeaf leaf;
    if (!parse_leaf(hf_slice_skip(choice, equals + 1), &leaf)) {
        g_autofree char *shown = hf_excerpt(choice);
        return hf_invalid(
            error, "bad as=%s: it needs FIELD=TYPE with text, decimal(P,S), or timestamp[ms], [us] or [ns]",
            shown);
    }
    if (!options->chosen)
        options->chosen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
    g_hash_table_insert(options->chosen, g_strndup((const char *)choice.data, equals),
                        g_memdup2(&leaf, sizeof leaf));
    return true;
}

static const HfLeaf *chosen_leaf(const HfShapeOptions *options, const HfField *field) {
    return options->chosen ? g_hash_table_lookup(options->chosen, field->name) : NULL;
}

/* Sets `*leaf` in any case: to the usual type, if the declared one does not settle it. */
static bool is_settled(const HfType *type, HfLeaf *leaf) {
    const HfCoding *coding = type->coding;
    bool has_precision =
        type->size && type->size <= HF_MAX_DECIMAL256_DIGITS && (uint32_t)type->scale <= type->size;
    switch (coding->kind) {
    case HF_BOOLEAN:
        *leaf = (HfLeaf){.kind = HF_SHAPE_BOOLEAN};
        return true;
    case HF_INTEGER:
    case HF_FLOAT:
    case HF_DOUBLE:
        *leaf = (HfLeaf){.kind = coding->kind == HF_INTEGER ? HF_SHAPE_INTEGER : HF_SHAPE_REAL,
                         .width = coding->width};
        return true;
    case HF_DECIMAL:
        *leaf = has_precision ? hf_decimal_leaf(type->size, (unsigned)type->scale)
                              : hf_decimal_leaf(HF_MAX_DECIMAL128_DIGITS, USUAL_SCALE);
        return has_precision;
    case HF_INSTANT:
        *leaf = hf_time_leaf(HF_INSTANT, coding->width == sizeof(int64_t) ? 3 : 6);
        return coding->width == sizeof(int64_t);
    default:
        *leaf = (HfLeaf){.kind = coding->kind == HF_BINARY ? HF_SHAPE_BINARY : HF_SHAPE_TEXT};
        return coding->kind != HF_NULL || coding == &hf_avro_coding;
    }
}

static bool add_field(HfShape *record, const HfField *field, const HfLeaf *chosen, const HfSurvey *survey,
                      GError **error) {
    bool is_avro = field->type.coding == &hf_avro_coding;
    HfLeaf leaf;
    is_settled(&field->type, &leaf);
    if (survey->is_wanted && !hf_survey_choose(survey, field->type.coding->kind, &leaf, error))
        return false;
    const char *name = field->name;
    for (int lists = field->type.is_array + (field->packing == HF_COLUMNS_AS_LIST); lists--; name = "item")
        record = hf_shape_new(record, name, (HfLeaf){.kind = HF_SHAPE_LIST});
    if (is_avro && !chosen)
        return hf_shape_add_avro(record, name, field->type.detail, error);
    hf_shape_new(record, name, chosen ? *chosen : leaf);
    return true;
}

static bool refuse_field(const HfPlan *plan, const HfField *field, const GError *fault, GError **error) {
    g_autofree char *name = hf_excerpt(hf_slice_of(field->name));
    hf_error_set(error, HF_ERROR_UNSUPPORTED,
                 "field %s has no type in Arrow, since %s; ask for this field as text, or leave it out", name,
                 fault->message);
    return hf_fail_at(error, hf_store_path(plan->store), HF_NO_OFFSET);
}

static bool survey_fields(const HfPlan *plan, const HfShapeOptions *options, HfSurvey *surveys,
                          GError **error) {
    unsigned chosen_count = 0;
    for (unsigned i = 0; hf_planned_field(plan->shown, i); i++) {
        const HfField *field = hf_planned_field(plan->shown, i)->field;
        chosen_count += chosen_leaf(options, field) != NULL;
        surveys[i].is_wanted =
            !options->skips_survey && !chosen_leaf(options, field) && !is_settled(&field->type, &(HfLeaf){0});
    }
    if (options->chosen && chosen_count < g_hash_table_size(options->chosen))
        return hf_invalid(error, "a type is chosen for a field that the records do not have");
    return hf_survey(plan, surveys, error);
}

HfShape *hf_shape_of_records(const HfPlan *plan, const HfShapeOptions *options, GError **error) {
    g_autoptr(HfShape) record = hf_shape_new(NULL, "", (HfLeaf){.kind = HF_SHAPE_ROW});
    g_autofree HfSurvey *surveys = g_new0(HfSurvey, plan->shown->len);
    if (!survey_fields(plan, options, surveys, error))
        return NULL;
    for (unsigned i = 0; hf_planned_field(plan->shown, i); i++) {
        const HfField *field = hf_planned_field(plan->shown, i)->field;
        g_autoptr(GError) fault = NULL;
        if (!add_field(record, field, chosen_leaf(options, field), &surveys[i], &fault)) {
            refuse_field(plan, field, fault, error);
            return NULL;
        }
    }
    return g_steal_pointer(&record);
}
