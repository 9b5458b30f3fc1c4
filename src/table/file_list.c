#include "table/file_list.h"

#include "base/parse.h"
#include "codec/checksum.h"
#include "format/protobuf.h"
#include "table/home.h"
#include "table/layout.pb-c.h"

typedef struct {
    int64_t generation; /* N, which rises each time the store is opened */
    uint64_t timestamp;
    GPtrArray *names;
} Choice;

static bool parse_name(const char *name, int64_t *generation) {
    *generation = 0;
    return name[0] == 'f' && (name[1] == '1' || name[1] == '2') &&
           (!name[2] || (name[2] == '.' && hf_parse_integer(hf_slice_of(name + 3), generation)));
}

static void consider(Choice *choice, int64_t generation, const Hf__Pb__FileList *list) {
    if (choice->names && (generation != choice->generation ? generation < choice->generation
                                                           : list->timestamp < choice->timestamp))
        return;
    g_clear_pointer(&choice->names, g_ptr_array_unref);
    *choice = (Choice){generation, list->timestamp, g_ptr_array_new_with_free_func(g_free)};
    for (size_t i = 0; i < list->n_files; i++)
        g_ptr_array_add(choice->names, hf_name_from_file(hf_slice_of_field(list->files[i]->name)));
}

/* A list that is cut short was being written, and the other one holds. */
static bool parse_list(HfSlice content, int64_t generation, Choice *choice, GError **error) {
    HfReader in = hf_reader(content);
    HfSlice message = hf_read_bytes(&in, hf_read_u32(&in));
    uint32_t stored = hf_read_u32(&in), found = hf_checksum(HF_CHECKSUM_CRC32, message);
    if (in.failed)
        return true;
    hf_automessage Hf__Pb__FileList *list =
        found == stored ? hf_message_parse(&hf__pb__file_list__descriptor, message) : NULL;
    if (!list || !list->has_timestamp)
        return hf_damaged(error, "the store file list is malformed: its checksum is %08x, expected %08x",
                          found, stored);
    if (list->version > 1)
        return hf_fail(error, HF_ERROR_UNSUPPORTED,
                       "the store file list has version %" PRIu64 ", and only 1 is supported", list->version);
    consider(choice, generation, list);
    return true;
}

bool hf_file_list_read(HfVolume *volume, const char *family_folder, GPtrArray **names, GError **error) {
    g_autofree char *folder = g_build_filename(family_folder, ".filelist", NULL);
    g_autoptr(GArray) entries = hf_volume_list(volume, folder, error);
    Choice choice = {0};
    bool ok = entries, has_lists = false;
    for (unsigned i = 0; ok && i < entries->len; i++) {
        g_autofree char *path = g_build_filename(folder, g_array_index(entries, HfEntry, i).name, NULL);
        g_auto(HfBuffer) content = {0};
        int64_t generation = 0;
        if (!parse_name(g_array_index(entries, HfEntry, i).name, &generation))
            continue;
        has_lists = true;
        ok = (hf_volume_load(volume, path, &content, error) &&
              parse_list(hf_buffer_slice(&content), generation, &choice, error)) ||
             hf_fail_at(error, path, HF_NO_OFFSET);
    }
    *names = choice.names;
    return ok && (choice.names || !has_lists || hf_damaged(error, "every store file list is cut short") ||
                  hf_fail_at(error, folder, HF_NO_OFFSET));
}
