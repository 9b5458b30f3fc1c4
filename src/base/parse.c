#include "base/parse.h"

#include "base/text.h"

bool hf_parse_integer(HfSlice text, int64_t *value) {
    bool negative = text.size && text.data[0] == '-';
    int64_t sum = 0;
    for (size_t i = negative; i < text.size; i++) {
        int digit = g_ascii_digit_value((char)text.data[i]);
        if (digit < 0 || __builtin_mul_overflow(sum, 10, &sum) ||
            __builtin_add_overflow(sum, negative ? -digit : digit, &sum))
            return false;
    }
    *value = sum;
    return text.size > negative;
}

static bool refuse(HfSlice text, const char *wanted, GError **error) {
    g_autofree char *shown = hf_excerpt(text);
    return hf_invalid(error, "\"%s\" is not %s", shown, wanted);
}

bool hf_parse_size(HfSlice text, uint64_t *size, GError **error) {
    HfSlice units = hf_slice_of("KMGT");
    size_t unit = text.size ? hf_slice_find(units, (uint8_t)g_ascii_toupper((char)text.data[text.size - 1]))
                            : units.size;
    size_t shift = unit < units.size ? 10 * (unit + 1) : 0;
    int64_t count = 0;
    if (!hf_parse_integer(hf_slice_head(text, text.size - (shift > 0)), &count) || count < 0 ||
        count > INT64_MAX >> shift)
        return refuse(text, "a size, such as 65536, 64K or 1G", error);
    *size = (uint64_t)count << shift;
    return true;
}

static GDateTime *parse_iso8601(HfSlice text) {
    if (!text.size || hf_plain_run(text, '\\') < text.size)
        return NULL;
    g_autoptr(GTimeZone) utc = g_time_zone_new_utc();
    g_autofree char *given = g_strndup((const char *)text.data, text.size);
    g_autofree char *whole = g_strconcat(given, strpbrk(given, "Tt ") ? "" : "T00:00:00", NULL);
    return g_date_time_new_from_iso8601(whole, utc);
}

bool hf_parse_time(HfSlice text, int64_t *milliseconds, GError **error) {
    if (hf_parse_integer(text, milliseconds))
        return true;
    g_autoptr(GDateTime) time = parse_iso8601(text);
    if (!time)
        return refuse(text, "a time: give milliseconds, 2024-05-01 or 2024-05-01T12:00:00Z", error);
    /* GLib reads the seconds as a double, which can fall one microsecond short. */
    *milliseconds = g_date_time_to_unix(time) * 1000 + (g_date_time_get_microsecond(time) + 1) / 1000;
    return true;
}

/* As seconds these are the years 2001 to 2286, and as milliseconds the first months of 1970. */
char *hf_doubt_time(const char *name, int64_t milliseconds) {
    if (milliseconds < INT64_C(1000000000) || milliseconds >= INT64_C(10000000000))
        return NULL;
    return g_strdup_printf(
        "%s %" PRId64 " is read as milliseconds, and so is in 1970; if it is in seconds, give %" PRId64 "000",
        name, milliseconds, milliseconds);
}
