/* An expression is stored as one tag for each alternative, in any order. A tag lists the ordinals of the
 * labels that the alternative needs. */
#include "query/labels.h"

void hf_labels_clear(HfLabels *labels) {
    g_clear_pointer(&labels->numbers, g_hash_table_unref);
}

static int compare_ordinals(const void *a, const void *b) {
    return HF_COMPARE(*(const int32_t *)a, *(const int32_t *)b);
}

/* HBase 0.98.0 wrote no format tag, and left the ordinals in the order in which the user gave the labels. */
static GBytes *sort_ordinals(HfSlice alternative) {
    g_autoptr(GArray) ordinals = g_array_new(FALSE, FALSE, sizeof(int32_t));
    for (HfReader in = hf_reader(alternative); in.rest.size && !in.failed;) {
        int32_t ordinal = (int32_t)hf_read_varint(&in);
        g_array_append_val(ordinals, ordinal);
    }
    g_array_sort(ordinals, compare_ordinals);
    g_auto(HfBuffer) sorted = {0};
    for (unsigned i = 0; i < ordinals->len; i++)
        hf_put_varint(&sorted, (uint32_t)g_array_index(ordinals, int32_t, i));
    return hf_slice_to_bytes(hf_buffer_slice(&sorted));
}

static int compare_alternatives(const void *a, const void *b) {
    return g_bytes_compare(*(GBytes *const *)a, *(GBytes *const *)b);
}

static GBytes *canonical_expression(HfSlice tags) {
    g_autoptr(GPtrArray) alternatives = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
    HfSlice format;
    bool is_sorted = hf_tags_find(tags, HF_TAG_VISIBILITY_FORMAT, &format);
    HfReader in = hf_reader(tags);
    for (HfTag tag; hf_tag_read(&in, &tag);)
        if (tag.type == HF_TAG_VISIBILITY)
            g_ptr_array_add(alternatives, (is_sorted ? hf_slice_to_bytes : sort_ordinals)(tag.value));
    g_ptr_array_sort(alternatives, compare_alternatives);
    g_auto(HfBuffer) whole = {0};
    for (unsigned i = 0; i < alternatives->len; i++)
        hf_put_vbytes(&whole, hf_slice_of_bytes(alternatives->pdata[i]));
    return hf_slice_to_bytes(hf_buffer_slice(&whole));
}

unsigned hf_labels_number(HfLabels *labels, HfSlice tags) {
    HfSlice first;
    if (!hf_tags_find(tags, HF_TAG_VISIBILITY, &first))
        return HF_NO_LABEL;
    if (!labels->numbers)
        labels->numbers =
            g_hash_table_new_full(g_bytes_hash, g_bytes_equal, (GDestroyNotify)g_bytes_unref, NULL);
    g_autoptr(GBytes) expression = canonical_expression(tags);
    unsigned number = GPOINTER_TO_UINT(g_hash_table_lookup(labels->numbers, expression));
    if (number == HF_NO_LABEL) {
        number = g_hash_table_size(labels->numbers) + 1;
        g_hash_table_insert(labels->numbers, g_steal_pointer(&expression), GUINT_TO_POINTER(number));
    }
    return number;
}
