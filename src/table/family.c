/* A file in the list is a fingerprint, which is 0 until it is known; flags; a name and its NUL; a size; and a
 * split key. */
#include "table/family.h"

enum { IS_IN_FOLDER = 1, HAS_SPLIT = 2, IS_TOP = 4 };

HfFamily *hf_family_new(HfContext *context, const char *name) {
    HfFamily *family = g_new(HfFamily, 1);
    *family = (HfFamily){.name = g_strdup(name), .remarks = {context}};
    return family;
}

void hf_family_free(HfFamily *family) {
    hf_pool_clear_slot(family->remarks.context->pool, &family->slot);
    hf_remarks_clear(&family->remarks);
    g_clear_pointer(&family->untracked, g_ptr_array_unref);
    hf_buffer_clear(&family->files);
    g_free(family->folder);
    g_free(family->name);
    g_free(family);
}

void hf_family_add_file(HfFamily *family, const char *name, bool is_in_folder, uint64_t size,
                        const HfSplit *split) {
    hf_put_u32(&family->files, 0);
    hf_put_u8(&family->files, (is_in_folder ? IS_IN_FOLDER : 0) | (split ? HAS_SPLIT : 0) |
                                  (split && split->is_top ? IS_TOP : 0));
    hf_put_vbytes(&family->files, hf_slice(name, strlen(name) + 1));
    hf_put_varint(&family->files, size);
    hf_put_vbytes(&family->files, split ? split->key : HF_EMPTY);
}

bool hf_family_next_file(const HfFamily *family, size_t *position, HfListedFile *file) {
    HfReader in = hf_reader_at(hf_buffer_slice(&family->files), *position + sizeof(uint32_t));
    uint8_t flags = hf_read_u8(&in);
    const char *name = (const char *)hf_read_vbytes(&in).data;
    uint64_t size = hf_read_varint(&in);
    *file = (HfListedFile){
        name,     flags & IS_IN_FOLDER, flags & HAS_SPLIT, {hf_read_vbytes(&in), flags & IS_TOP}, size,
        *position};
    *position = family->files.size - in.rest.size;
    return !in.failed;
}

bool hf_family_recognises(HfFamily *family, const HfListedFile *file, uint32_t fingerprint) {
    HfReader in = hf_reader_at(hf_buffer_slice(&family->files), file->position);
    uint32_t known = hf_read_u32(&in);
    if (!known)
        hf_buffer_patch_u32(&family->files, file->position, fingerprint);
    return !known || known == fingerprint;
}
