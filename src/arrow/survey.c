#include "arrow/survey.h"

#include "arrow/numbers.h"
#include "record/records.h"

static void note_value(HfSurvey *survey, const HfValues *values, const HfValue *value) {
    int64_t units = 0;
    if (value->kind != HF_NULL && value->kind != HF_LIST)
        survey->kinds |= 1U << (value->kind == HF_FLOAT ? HF_DOUBLE : value->kind);
    if (value->kind == HF_DECIMAL) {
        HfDecimal decimal = hf_decimal_trim(hf_value_decimal(values, value));
        survey->whole_digits = MAX(survey->whole_digits, (int64_t)decimal.digits.size - decimal.scale);
        survey->scale = MAX(survey->scale, decimal.scale);
    } else if (value->kind == HF_INSTANT) {
        survey->exceeds_unit[0] |= !hf_arrow_time(value, 6, &units);
        survey->exceeds_unit[1] |= !hf_arrow_time(value, 9, &units);
    }
}

static bool note_record(HfRow *row, unsigned count, HfSurvey *surveys) {
    for (unsigned i = 0; i < count; i++) {
        if (!surveys[i].is_wanted)
            continue;
        if (!hf_row_decode_one(row, i, NULL))
            return false;
        for (size_t number = 0; number < hf_values_count(&row->values); number++)
            note_value(&surveys[i], &row->values, hf_value_at(&row->values, number));
    }
    return true;
}

bool hf_survey(const HfPlan *plan, HfSurvey *surveys, GError **error) {
    bool is_wanted = false;
    for (unsigned i = 0; i < plan->shown->len; i++)
        is_wanted |= surveys[i].is_wanted;
    if (!is_wanted)
        return true;
    g_auto(HfRecords) records;
    hf_records_init(&records, plan, false);
    bool ok = hf_records_seek(&records, HF_WHOLE_RANGE, HF_EMPTY, error);
    /* Decoding the whole record says what is wrong with it. */
    while (ok && records.has_record)
        ok = (note_record(&records.row, plan->shown->len, surveys) || hf_records_decode(&records, error)) &&
             hf_records_next(&records, error);
    records.row.misfit_count = 0; /* the pass that follows warns of them */
    return ok;
}

bool hf_survey_choose(const HfSurvey *survey, HfValueKind kind, HfLeaf *leaf, GError **error) {
    static const HfLeaf plain[HF_OBJECT] = {[HF_INTEGER] = {.kind = HF_SHAPE_INTEGER, .width = 8},
                                            [HF_DOUBLE] = {.kind = HF_SHAPE_REAL, .width = 8},
                                            [HF_TEXT] = {.kind = HF_SHAPE_TEXT},
                                            [HF_BINARY] = {.kind = HF_SHAPE_BINARY}};
    int64_t digits = survey->whole_digits + survey->scale;
    if (survey->kinds & (survey->kinds - 1))
        return hf_fail(error, HF_ERROR_UNSUPPORTED, "its values are of several types");
    if (digits > HF_MAX_DECIMAL256_DIGITS)
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "its decimals need %" PRId64 " digits, and Arrow's have up to %d", digits,
                       HF_MAX_DECIMAL256_DIGITS);
    if (survey->exceeds_unit[0] && survey->exceeds_unit[1])
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "its times need nanoseconds, with which Arrow has only the years 1677 to 2262");
    kind = survey->kinds ? (HfValueKind)__builtin_ctz(survey->kinds) : kind;
    if (kind == HF_DECIMAL)
        *leaf = hf_decimal_leaf(digits > HF_MAX_DECIMAL128_DIGITS ? HF_MAX_DECIMAL256_DIGITS
                                                                  : HF_MAX_DECIMAL128_DIGITS,
                                (unsigned)survey->scale);
    else
        *leaf = kind == HF_INSTANT ? hf_time_leaf(HF_INSTANT, survey->exceeds_unit[0] ? 9 : 6) : plain[kind];
    return true;
}
