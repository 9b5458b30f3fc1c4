#include "value/calendar.h"

#include "base/reader.h"

/* Years are reckoned from March, which puts the leap day last, in cycles of 400. */
enum { DAY = 86400, CYCLE_DAYS = 146097, DAYS_FROM_YEAR_0_TO_1970 = 719468 };

typedef struct {
    int64_t year, month, day;
} Date;

static int64_t divide_down(int64_t number, int64_t by) {
    return number / by - (number % by < 0);
}

static int64_t days_before_year(int64_t year_of_cycle) {
    return 365 * year_of_cycle + year_of_cycle / 4 - year_of_cycle / 100;
}

static int64_t days_before_month(int64_t month_from_march) {
    return (153 * month_from_march + 2) / 5;
}

static Date date_of(int64_t days) {
    int64_t cycle = divide_down(days + DAYS_FROM_YEAR_0_TO_1970, CYCLE_DAYS);
    int64_t day = days + DAYS_FROM_YEAR_0_TO_1970 - cycle * CYCLE_DAYS;
    int64_t year = MIN(day / 365, 399);
    year -= days_before_year(year) > day;
    day -= days_before_year(year);
    int64_t month = (5 * day + 2) / 153;
    return (Date){400 * cycle + year + (month >= 10), (month + 2) % 12 + 1,
                  day - days_before_month(month) + 1};
}

static int64_t days_of(Date date) {
    int64_t year = date.year - (date.month <= 2), cycle = divide_down(year, 400);
    return cycle * CYCLE_DAYS + days_before_year(year - 400 * cycle) +
           days_before_month((date.month + 9) % 12) + date.day - 1 - DAYS_FROM_YEAR_0_TO_1970;
}

static void put_number(HfBuffer *out, const char *before, int64_t number, size_t width) {
    hf_put_text(out, before);
    for (uint8_t *digits = hf_buffer_extend(out, width); width--; number /= 10)
        digits[width] = (uint8_t)('0' + number % 10);
}

static void put_date(HfBuffer *out, Date date) {
    if (date.year < 0 || date.year > 9999)
        hf_put_format(out, "%+05" G_GINT64_FORMAT, date.year);
    else
        put_number(out, "", date.year, 4);
    put_number(out, "-", date.month, 2);
    put_number(out, "-", date.day, 2);
}

void hf_put_time(HfBuffer *out, const HfValue *time) {
    if (time->kind != HF_TIME)
        put_date(out, date_of(time->kind == HF_DATE ? time->integer : divide_down(time->integer, DAY)));
    if (time->kind == HF_DATE)
        return;
    int64_t second = (time->integer % DAY + DAY) % DAY;
    put_number(out, time->kind == HF_TIME ? "" : "T", second / 3600, 2);
    put_number(out, ":", second / 60 % 60, 2);
    put_number(out, ":", second % 60, 2);
    put_number(out, ".", time->nanoseconds, 9);
    out->size -= 9 - time->fraction_digits;
    if (time->kind == HF_INSTANT)
        hf_put_u8(out, 'Z');
}

/* Reads `before` and then from `least` to `most` digits. */
static int64_t read_number(HfReader *in, const char *before, unsigned least, unsigned most) {
    int64_t number = 0;
    unsigned count = 0;
    if (!hf_read_literal(in, before))
        hf_reader_fail(in);
    for (; count < most && in->rest.size && g_ascii_isdigit(in->rest.data[0]); count++)
        number = 10 * number + hf_read_u8(in) - '0';
    return count >= least ? number : hf_reader_fail(in);
}

static int64_t read_date(HfReader *in) {
    Date date;
    bool is_negative = hf_read_literal(in, "-"), is_signed = is_negative || hf_read_literal(in, "+");
    date.year = read_number(in, "", 4, is_signed ? 9 : 4) * (is_negative ? -1 : 1);
    date.month = read_number(in, "-", 2, 2);
    date.day = read_number(in, "-", 2, 2);
    Date real = date_of(days_of(date));
    return real.month == date.month && real.day == date.day ? days_of(date) : hf_reader_fail(in);
}

static int64_t read_time(HfReader *in, uint32_t *nanoseconds) {
    int64_t hour = read_number(in, "", 2, 2);
    int64_t minute = read_number(in, ":", 2, 2);
    int64_t second = read_number(in, ":", 2, 2);
    if (hf_read_literal(in, ".")) {
        size_t before = in->rest.size;
        *nanoseconds = (uint32_t)read_number(in, "", 1, 9);
        for (size_t digits = before - in->rest.size; digits < 9; digits++)
            *nanoseconds *= 10;
    }
    hf_read_literal(in, "Z");
    return hour < 24 && minute < 60 && second < 60 ? 3600 * hour + 60 * minute + second : hf_reader_fail(in);
}

bool hf_instant_parse(HfSlice text, int64_t *seconds, uint32_t *nanoseconds) {
    HfReader in = hf_reader(text);
    *nanoseconds = 0;
    *seconds = read_date(&in) * DAY;
    if (hf_read_literal(&in, "T") || hf_read_literal(&in, " "))
        *seconds += read_time(&in, nanoseconds);
    return hf_reader_done(&in);
}
