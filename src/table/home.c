#include "table/home.h"

#include "base/url.h"

#define DEFAULT_SPACE "default"

char *hf_name_from_file(HfSlice bytes) {
    HfBuffer name = {0};
    for (size_t i = 0; i < bytes.size; i++)
        hf_put_u8(&name, bytes.data[i] ? bytes.data[i] : '/');
    return hf_buffer_steal(&name);
}

void hf_table_name_set(HfTableName *table, HfSlice space, HfSlice name) {
    hf_table_name_clear(table);
    *table = (HfTableName){hf_name_from_file(space.size ? space : hf_slice_of(DEFAULT_SPACE)),
                           hf_name_from_file(name)};
}

void hf_table_name_parse(HfTableName *table, HfSlice text) {
    size_t colon = hf_slice_find(text, ':');
    if (colon == text.size)
        hf_table_name_set(table, HF_EMPTY, text);
    else
        hf_table_name_set(table, hf_slice_head(text, colon), hf_slice_skip(text, colon + 1));
}

char *hf_table_name_text(const HfTableName *table) {
    return g_str_equal(table->space, DEFAULT_SPACE) ? g_strdup(table->name)
                                                    : g_strconcat(table->space, ":", table->name, NULL);
}

void hf_table_name_clear(HfTableName *table) {
    g_clear_pointer(&table->space, g_free);
    g_clear_pointer(&table->name, g_free);
}

HfOrder hf_table_name_order(const HfTableName *table) {
    g_autofree char *text = hf_table_name_text(table);
    if (g_str_equal(text, "hbase:meta") || g_str_equal(text, ".META."))
        return HF_ORDER_META;
    return g_str_equal(text, "-ROOT-") ? HF_ORDER_ROOT : HF_ORDER_BYTES;
}

char *hf_region_folder_name(const HfTableName *table, HfSlice start, uint64_t id) {
    g_autofree char *table_text = hf_table_name_text(table);
    /* Each catalog's one region kept the name that an older hash gave it. */
    if (g_str_equal(table_text, "hbase:meta") && id == 1)
        return g_strdup("1588230740");
    if (g_str_equal(table_text, ".META.") && id == 1)
        return g_strdup("1028785192");
    g_auto(HfBuffer) name = {0};
    hf_put_format(&name, "%s,", table_text);
    hf_put(&name, start);
    hf_put_format(&name, ",%" PRIu64, id);
    return g_compute_checksum_for_data(G_CHECKSUM_MD5, name.data, name.size);
}

bool hf_is_hashed_region_name(const char *name) {
    enum { SIZE = 32 };
    return strlen(name) == SIZE && strspn(name, "0123456789abcdef") == SIZE;
}

char *hf_mob_region_name(const HfTableName *table) {
    return hf_region_folder_name(table, hf_slice_of(".mob"), 0);
}

/* The part of `folder` that the pattern's first group matches, or NULL. */
static char *match_root(const char *text, const char *folder) {
    g_autoptr(GRegex) pattern = g_regex_new(text, G_REGEX_RAW | G_REGEX_DOTALL, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    int end = 0;
    /* A bucket or host that is named data is no folder of a root. */
    return g_regex_match(pattern, folder, 0, &match) && g_match_info_fetch_pos(match, 1, NULL, &end) &&
                   (size_t)end >= hf_url_origin_size(folder)
               ? g_match_info_fetch(match, 1)
               : NULL;
}

void hf_table_home_init(HfTableHome *home, HfContext *context, const char *folder, HfStat access) {
    g_autofree char *of_snapshot = match_root("^(.*)/\\.(hbase-)?snapshot(/\\.tmp)?/[^/]+$", folder),
                    *of_table = match_root("^(.*?)(/archive|/mobdir|/\\.tmp)?/data/[^/]+/[^/]+$", folder),
                    *of_old_archive = match_root("^(.*)/\\.archive/[^/]+$", folder);
    const char *inferred = of_snapshot ? of_snapshot : of_old_archive ? of_old_archive : of_table;
    g_autofree char *parent = hf_path_parent(folder);
    g_autofree char *space = g_path_get_basename(parent), *name = g_path_get_basename(folder);
    *home = (HfTableHome){
        .context = context,
        .root = context->settings->root ? hf_path_resolve(context->settings->root) : g_strdup(inferred),
        .folder = g_strdup(folder),
        .access = access,
        .is_old = of_old_archive,
        .is_archive =
            of_old_archive || (of_table && g_str_has_prefix(folder + strlen(of_table), "/archive/"))};
    hf_table_name_set(&home->table, inferred && inferred == of_table ? hf_slice_of(space) : HF_EMPTY,
                      hf_slice_of(name));
}

/* Such a table's folder lay in the root itself, so a path like /data/hbase/TABLE means nothing. */
void hf_table_home_allow_old_layout(HfTableHome *home) {
    g_autofree char *parent = home->folder ? hf_path_parent(home->folder) : NULL;
    bool is_upgraded = parent && home->root && g_str_has_suffix(parent, "/data/default");
    home->is_old = !is_upgraded;
    if (parent && !is_upgraded && !home->is_archive && !home->context->settings->root) {
        g_free(home->root);
        home->root = g_steal_pointer(&parent);
    }
}

void hf_table_home_clear(HfTableHome *home) {
    g_free(home->root);
    g_free(home->manifest);
    g_free(home->folder);
    hf_table_name_clear(&home->table);
}

char *hf_file_address_text(HfFileAddress address) {
    return g_strjoin("/", address.table->space, address.table->name, address.region, address.family,
                     address.file, NULL);
}

bool hf_file_address_is_harmless(HfFileAddress address) {
    const char *const parts[] = {address.table->space, address.table->name, address.region, address.family,
                                 address.file};
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++)
        if (!*parts[i] || strchr(parts[i], '/') || g_str_equal(parts[i], ".") || g_str_equal(parts[i], ".."))
            return false;
    return true;
}

GStrv hf_table_home_places(const HfTableHome *home, HfFileAddress address) {
    static const char *const areas[] = {"data", "archive/data", "mobdir/data", ".tmp/data"};
    static const char *const old_areas[] = {"", ".archive"};
    g_autoptr(GPtrArray) paths = g_ptr_array_new();
    g_autofree char *relative = hf_file_address_text(address);
    if (home->folder && g_str_equal(address.table->space, home->table.space) &&
        g_str_equal(address.table->name, home->table.name))
        g_ptr_array_add(paths,
                        g_strjoin("/", home->folder, address.region, address.family, address.file, NULL));
    for (size_t i = 0; home->root && home->is_old && i < G_N_ELEMENTS(old_areas); i++)
        g_ptr_array_add(paths, g_build_filename(home->root, old_areas[i], strchr(relative, '/'), NULL));
    for (size_t i = 0; home->root && i < G_N_ELEMENTS(areas); i++)
        g_ptr_array_add(paths, g_strjoin("/", home->root, areas[i], relative, NULL));
    g_ptr_array_add(paths, NULL);
    return (GStrv)g_ptr_array_free(g_steal_pointer(&paths), FALSE);
}

bool hf_table_home_may_show(const HfTableHome *home, const HfStat *other) {
    HfStat narrowed = home->access;
    hf_stat_restrict(&narrowed, other);
    return !home->context->is_shared || !((narrowed.mode ^ home->access.mode) & 0055);
}
