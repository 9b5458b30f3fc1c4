/* The ranges that were fetched lately, for all files of a volume. A read that goes on from one of them, and
 * again, is taken for a scan: it fetches more than it needs, and then keeps further ranges in flight. Any
 * thread may call these. */
#pragma once

#include "base/budget.h"
#include "io/source.h"

typedef struct HfWindows HfWindows;

/* Sets `out` to exactly those bytes. */
typedef bool HfFetchFunction(HfSource *source, uint64_t offset, size_t size, HfBuffer *out, GError **error);

HfWindows *hf_windows_new(HfFetchFunction *fetch, HfBudget *budget);
void hf_windows_free(HfWindows *windows);

bool hf_windows_read(HfWindows *windows, HfSource *source, uint64_t offset, size_t size, uint8_t *out,
                     GError **error);

/* Takes over bytes that came by another way. */
void hf_windows_add(HfWindows *windows, HfSource *source, uint64_t offset, HfBuffer *bytes);

/* As HfSource's `expect`, and HfVolume's `rest`. */
void hf_windows_expect(HfWindows *windows, HfSource *source, size_t size);
void hf_windows_rest(HfWindows *windows);

/* Before `source` is freed. */
void hf_windows_forget(HfWindows *windows, const HfSource *source);
