#include "table/store_file.h"

#include "base/parse.h"
#include "base/url.h"
#include "format/messages.pb-c.h"
#include "format/protobuf.h"
#include "verify/findings.h"

/* MOB files add the region that wrote them to the name. */
#define FILE_PATTERN "[0-9a-f]+(?:_[0-9a-f]+|_del)?(?:_SeqId_[0-9]+_)?"
#define NAME_PATTERN "^(?:(?:([^=]+)=)?([^=]+)=([0-9a-f]+)-)?(" FILE_PATTERN ")(?:\\.([0-9a-f]+))?\\z"

enum { NO_SEQUENCE_ID = -1 };
enum { SPACE_GROUP = 1, TABLE_GROUP, REGION_GROUP, FILE_GROUP, PARENT_GROUP };

static GRegex *name_pattern;

static void compile_pattern(void) {
    name_pattern = g_regex_new(NAME_PATTERN, G_REGEX_RAW, 0, NULL);
}

static bool match_name(const char *name, GMatchInfo **match) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, compile_pattern);
    return g_regex_match(name_pattern, name, 0, match);
}

/* NULL for a group that took no part. */
static char *fetch(const GMatchInfo *match, int group) {
    g_autofree char *text = g_match_info_fetch(match, group);
    return text && *text ? g_steal_pointer(&text) : NULL;
}

HfStoreFileName hf_store_file_name_kind(const char *name) {
    g_autoptr(GMatchInfo) match = NULL;
    if (!match_name(name, &match))
        return HF_NAME_OTHER;
    g_autofree char *parent = fetch(match, PARENT_GROUP), *table = fetch(match, TABLE_GROUP);
    if (parent)
        return HF_NAME_REFERENCE;
    return table ? HF_NAME_LINK : HF_NAME_HFILE;
}

static bool is_family_folder(HfVolume *volume, const char *folder) {
    g_autofree char *region = hf_path_parent(folder), *info = g_build_filename(region, ".regioninfo", NULL);
    HfStat stat;
    return g_regex_match_simple("/[0-9a-f]{32}$", region, G_REGEX_RAW, 0) ||
           volume->stat(volume, info, &stat, NULL);
}

/* HBase's own names are long. A short one, such as `add` or `2024`, counts only in a family's folder. */
bool hf_path_is_store_file(HfVolume *volume, const char *path) {
    g_autofree char *name = g_path_get_basename(path), *folder = hf_path_parent(path);
    if (name[0] == '.' || g_regex_match_simple("/(recovered\\.edits|\\.tmp)$", folder, G_REGEX_RAW, 0))
        return false;
    return g_str_has_suffix(name, ".hfile") ||
           (hf_store_file_name_kind(name) != HF_NAME_OTHER &&
            (g_regex_match_simple("[0-9a-f]{16}", name, G_REGEX_RAW, 0) || is_family_folder(volume, folder)));
}

bool hf_store_file_name_points_to(const char *name, const char *region) {
    g_autoptr(GMatchInfo) match = NULL;
    if (!match_name(name, &match))
        return false;
    g_autofree char *parent = fetch(match, PARENT_GROUP), *linked = fetch(match, REGION_GROUP);
    return !g_strcmp0(parent, region) || !g_strcmp0(linked, region);
}

static void parse_name(HfStoreFile *file) {
    g_autoptr(GMatchInfo) match = NULL;
    bool matches = match_name(file->name, &match);
    g_autofree char *space = matches ? fetch(match, SPACE_GROUP) : NULL,
                    *table = matches ? fetch(match, TABLE_GROUP) : NULL;
    file->parent_region = matches ? fetch(match, PARENT_GROUP) : NULL;
    file->target_file = matches ? fetch(match, FILE_GROUP) : g_strdup(file->name);
    file->is_link = table;
    file->is_reference = file->parent_region;
    if (file->is_link) {
        hf_table_name_set(&file->target_table, space ? hf_slice_of(space) : HF_EMPTY, hf_slice_of(table));
        file->target_region = fetch(match, REGION_GROUP);
    } else {
        hf_table_name_set(&file->target_table, hf_slice_of(file->home->table.space),
                          hf_slice_of(file->home->table.name));
        file->target_region = g_strdup(file->is_reference ? file->parent_region : file->region);
    }
}

/* HBase splits between rows, though it stores a whole key. */
static bool set_split(HfStoreFile *file, HfSlice flat, bool is_top, GError **error) {
    HfKey key;
    if (!hf_key_parse(HF_KEYS_CELL, flat, &key))
        return hf_damaged(error, "the reference's split key is malformed");
    key = hf_key_before_row(key.row);
    hf_key_copy(&file->split, &key);
    file->has_split = true;
    file->is_top = is_top;
    return true;
}

bool hf_store_file_set_split(HfStoreFile *file, const Hf__Pb__Reference *reference, GError **error) {
    return set_split(file, hf_slice_of_field(reference->split_key), !reference->is_bottom, error);
}

static bool read_reference(HfStoreFile *file, GError **error) {
    HfVolume *volume = file->store.context->volume;
    g_auto(HfBuffer) content = {0};
    if (file->is_at_origin ? !hf_volume_load(volume, file->origin, &content, error)
                           : !hf_damaged(error, "the reference is missing from the store"))
        return false;
    hf_automessage Hf__Pb__Reference *message =
        hf_message_parse_magic(&hf__pb__reference__descriptor, hf_buffer_slice(&content));
    if (message)
        return (message->has_is_bottom || hf_damaged(error, "the reference names no half")) &&
               hf_store_file_set_split(file, message, error);
    /* Before release 0.96: a flag and the key. */
    HfReader in = hf_reader(hf_buffer_slice(&content));
    bool is_top = hf_read_u8(&in);
    HfSlice key = hf_read_vbytes(&in);
    return set_split(file, hf_reader_done(&in) ? key : HF_EMPTY, is_top, error);
}

static bool find_bulk_id(const char *name, int64_t *id) {
    static const char mark[] = "_SeqId_";
    const char *found = g_strrstr(name, mark);
    return found && hf_parse_integer(hf_slice(found + strlen(mark), strcspn(found + strlen(mark), "_")), id);
}

/* A bulk-loaded file's cells all take its id, unless it asks to keep theirs. HBase adds one to the id of such
 * a file, and of a top half. A file that is only waiting to be loaded keeps its cells' ids. */
static void find_sequence_id(HfStoreFile *file) {
    HfFileInfo *info = file->file->info;
    HfSlice time;
    int64_t id = hf_file_info_number(info, HF_INFO_SEQUENCE_ID, NO_SEQUENCE_ID);
    bool is_loaded =
        find_bulk_id(file->target_file, &id) ||
        (file->holds_one_family && hf_file_info_find(info, hf_slice_of(HF_INFO_BULKLOAD_TIME), &time));
    bool keeps_ids = is_loaded && hf_file_info_number(info, HF_INFO_SKIP_RESET, false);
    file->sequence_id = MIN(id, INT64_MAX - 2) + (id != NO_SEQUENCE_ID && file->is_top) + keeps_ids;
    file->overrides_sequence_ids = is_loaded && !keeps_ids;
}

static bool open_target(HfStoreFile *file, GError **error) {
    HfContext *context = file->store.context;
    if (file->is_reference && !file->has_split && !read_reference(file, error))
        return false;
    bool is_here = file->is_at_origin && !file->is_link && !file->is_reference;
    g_autoptr(HfSource) source = is_here ? context->volume->open(context->volume, file->origin, error)
                                         : hf_table_home_open(file->home, hf_store_file_target(file), error);
    file->file = source ? hf_file_open(context, source, error) : NULL;
    if (!file->file)
        return false;
    hf_file_report_faults(file->file);
    find_sequence_id(file);
    return true;
}

static void keep_fault(HfStoreFile *file, GError *fault) {
    file->is_missing = hf_error_is(fault, HF_ERROR_NOT_FOUND);
    if (file->is_missing || hf_error_is(fault, HF_ERROR_NOT_HFILE))
        fault->code = HF_ERROR_DAMAGED;
    file->error = fault;
}

bool hf_store_file_try_open(HfStoreFile *file, GError **error) {
    if (!hf_once_begin(&file->once))
        return true;
    g_autoptr(GError) fault = NULL;
    if (open_target(file, &fault))
        file->store.order = file->file->store.order;
    hf_error_locate(&fault, file->origin, HF_NO_OFFSET);
    if (hf_error_is_lasting(fault))
        keep_fault(file, g_steal_pointer(&fault));
    hf_once_end(&file->once, !fault);
    return hf_check(fault, error);
}

GPtrArray *hf_store_file_compacted_names(const HfStoreFile *file) {
    if (!file->file)
        return NULL;
    hf_automessage Hf__Pb__CompactionEvent *event = hf_message_parse_magic(
        &hf__pb__compaction_event__descriptor, hf_file_info_get(file->file->info, HF_INFO_COMPACTION_EVENT));
    GPtrArray *names = event ? g_ptr_array_new_with_free_func(g_free) : NULL;
    for (size_t i = 0; event && i < event->n_inputs; i++)
        g_ptr_array_add(names, hf_name_from_file(hf_slice_of_field(event->inputs[i])));
    return names;
}

static bool store_visit_parts(HfStore *store, G_GNUC_UNUSED HfRange range, HfPartVisitor *visit, void *data,
                              GError **error) {
    if (!hf_store_file_try_open((HfStoreFile *)store, error))
        return false;
    HfStorePart part = hf_store_file_part((HfStoreFile *)store);
    return visit(&part, data, error);
}

static bool store_model(HfStore *store, HfFile **model, GError **error) {
    HfStoreFile *file = (HfStoreFile *)store;
    if (!hf_store_file_try_open(file, error))
        return false;
    *model = file->file;
    return hf_check(file->error, error);
}

static bool store_list_families(HfStore *store, GHashTable *names, G_GNUC_UNUSED GError **error) {
    g_hash_table_add(names, g_strdup(((HfStoreFile *)store)->family));
    return true;
}

static bool store_verify(HfStore *store, HfFindings *findings, GError **error) {
    HfFile *file = NULL;
    return store_model(store, &file, error) && file->store.class->verify(&file->store, findings, error);
}

static void store_free(HfStore *store) {
    HfStoreFile *file = (HfStoreFile *)store;
    char *texts[] = {file->region,        file->family,      file->name,         file->origin,
                     file->target_region, file->target_file, file->parent_region};
    for (size_t i = 0; i < G_N_ELEMENTS(texts); i++)
        g_free(texts[i]);
    hf_table_name_clear(&file->target_table);
    hf_key_copy_clear(&file->split);
    g_clear_pointer(&file->file, hf_file_free);
    g_clear_error(&file->error);
    g_free(file);
}

HfStoreFile *hf_store_file_new(const HfTableHome *home, const char *region, const char *family,
                               const char *name, const char *origin, bool is_at_origin) {
    static const HfStoreClass class = {.cursor = hf_store_file_cursor,
                                       .list_families = store_list_families,
                                       .visit_parts = store_visit_parts,
                                       .model = store_model,
                                       .verify = store_verify,
                                       .free = store_free};
    HfStoreFile *file = g_new(HfStoreFile, 1);
    *file = (HfStoreFile){
        .store = {.class = &class,
                  .context = home->context,
                  .stat = home->access,
                  .file_count = 1,
                  .is_remote = hf_is_url(origin)},
        .home = home,
        .region = g_strdup(region),
        .family = g_strdup(family),
        .name = g_strdup(name),
        .origin = g_strdup(origin),
        .is_at_origin = is_at_origin,
        .sequence_id = NO_SEQUENCE_ID,
    };
    parse_name(file);
    return file;
}
