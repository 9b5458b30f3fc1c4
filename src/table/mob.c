#include "table/mob.h"

#include "base/lock.h"
#include "format/cell_text.h"
#include "store/file_store.h"
#include "table/roaming.h"

/* The table keeps the first file that it is given under a name. `opened` is NULL only to ask for that. */
static HfStore *keep_mob_file(HfTable *table, const char *address, HfStore **opened) {
    HF_LOCK(&table->mob_lock);
    HfStore *file = g_hash_table_lookup(table->mob_files, address);
    if (!file && opened)
        g_hash_table_insert(table->mob_files, g_strdup(address), file = g_steal_pointer(opened));
    return file;
}

/* Opening can wait on a server, so it is done without the lock. */
static HfStore *open_mob_file(HfTable *table, const HfTableName *owner, const char *family, const char *name,
                              GError **error) {
    g_autofree char *region = hf_mob_region_name(owner);
    HfFileAddress address = {owner, region, family, name};
    g_autofree char *text = hf_file_address_text(address);
    HfStore *known = keep_mob_file(table, text, NULL);
    if (known)
        return known;
    g_autoptr(HfSource) source = hf_roaming_open(&table->home, address, NULL, error);
    g_autoptr(HfStore) opened = source ? hf_file_store_open(table->store.context, source, error) : NULL;
    return opened ? keep_mob_file(table, text, &opened) : NULL;
}

/* A clone's inherited cells name the table that it was cloned from. */
static HfStore *find_mob_file(HfTable *table, const HfCell *cell, HfSlice file_name, GError **error) {
    g_autofree char *family = hf_name_from_file(cell->key.family), *name = hf_name_from_file(file_name);
    g_auto(HfTableName) owner = {0};
    HfSlice tag;
    if (hf_tags_find(cell->tags, HF_TAG_MOB_TABLE, &tag))
        hf_table_name_parse(&owner, tag);
    HfStore *file = open_mob_file(table, owner.name ? &owner : &table->home.table, family, name, error);
    hf_error_require(error);
    return file;
}

/* Of several cells with the key, it takes the first of the right size, or the one with the same sequence id.
 */
static bool copy_value(HfStore *file, const HfCell *reference, size_t size, HfBuffer *out, GError **error) {
    g_autoptr(HfCursor) cursor = hf_store_cursor(file, HF_READ_POINTS);
    HfKey until = reference->key;
    until.type--;
    bool is_found = false, ok = hf_cursor_seek(cursor, (HfRange){&reference->key, &until}, error);
    for (; ok && cursor->cell; ok = hf_cursor_next(cursor, error)) {
        if (cursor->cell->value.size == size &&
            (!is_found || cursor->cell->sequence_id == reference->sequence_id)) {
            hf_buffer_set(out, cursor->cell->value);
            is_found = true;
        }
    }
    if (!ok || is_found)
        return ok;
    g_autofree char *key = hf_key_excerpt(&reference->key);
    return hf_damaged(error, "expected a MOB value of %zu bytes for %s", size, key) ||
           hf_file_fail_at(hf_store_as_file(file), HF_NO_OFFSET, error);
}

/* A copy that kept these would be taken for a reference again. */
static void put_other_tags(HfBuffer *out, HfSlice tags) {
    HfReader in = hf_reader(tags);
    for (HfTag tag; hf_tag_read(&in, &tag);)
        if (tag.type != HF_TAG_MOB_REFERENCE && tag.type != HF_TAG_MOB_TABLE)
            hf_put_tag(out, tag);
}

bool hf_table_resolve_mob(HfStore *store, HfCell *cell, HfBuffer *scratch, GError **error) {
    HfTable *table = (HfTable *)store;
    HfSlice tag;
    if (cell->key.type != HF_PUT || !hf_tags_find(cell->tags, HF_TAG_MOB_REFERENCE, &tag))
        return true;
    HfReader in = hf_reader(cell->value);
    size_t size = hf_read_u32(&in);
    HfStore *file = find_mob_file(table, cell, in.rest, error);
    if (!file || !copy_value(file, cell, size, scratch, error))
        return hf_fail_at(error, table->path, HF_NO_OFFSET);
    put_other_tags(scratch, cell->tags);
    cell->value = hf_slice_head(hf_buffer_slice(scratch), size);
    cell->tags = hf_slice_skip(hf_buffer_slice(scratch), size);
    return true;
}

static bool list_mob_family(HfTable *table, const char *name, GError **error) {
    const HfTableHome *home = &table->home;
    g_autofree char *region = hf_mob_region_name(&home->table);
    HfFileAddress address = {&home->table, region, name, "*"};
    if (!hf_file_address_is_harmless(address))
        return true;
    g_autofree char *folder =
        g_build_filename(home->root, "mobdir/data", home->table.space, home->table.name, region, name, NULL);
    g_autoptr(GError) fault = NULL;
    g_autoptr(GArray) entries = hf_volume_list(home->context->volume, folder, &fault);
    if (!table->mob_region)
        table->mob_region = hf_region_new(home, region, NULL);
    HfFamily *family = hf_table_add_family(table, table->mob_region, name, folder);
    for (unsigned i = 0; entries && i < entries->len; i++) {
        const HfEntry *entry = &g_array_index(entries, HfEntry, i);
        if (entry->name[0] != '.' && !S_ISDIR(entry->stat.mode))
            hf_family_add_file(family, entry->name, true, entry->stat.size, NULL);
    }
    return hf_error_is(fault, HF_ERROR_NOT_FOUND) || hf_check(fault, error);
}

bool hf_table_list_mob_files(HfTable *table, GError **error) {
    if (table->kind == HF_SNAPSHOT || !table->families || !table->home.root)
        return true;
    g_autoptr(GList) names = g_hash_table_get_keys(table->families);
    for (const GList *name = names; name; name = name->next)
        if (((HfFamilyDescriptor *)g_hash_table_lookup(table->families, name->data))->is_mob &&
            !list_mob_family(table, name->data, error))
            return false;
    return true;
}
