/* A real folder, in which each HFile is a folder too. It is listed once, on first use. */
#include "base/lock.h"
#include "base/url.h"
#include "file/identify.h"
#include "table/table.h"
#include "tree/branches.h"

typedef struct {
    HfSubject subject;
    char *path;
    HfOnce listed;
    GArray *entries;
    HfTableHome home; /* as if it were a family's folder, for the links and references in it */
} Folder;

/* Many a harmless file has a name like a reference's, so its content must be one too. */
static HfNode *pointer_node_new(HfNode *parent, const char *path, const HfEntry *entry, GError **error) {
    Folder *folder = (Folder *)parent->subject;
    HfStoreFileName kind = hf_store_file_name_kind(entry->name);
    if (!(kind == HF_NAME_LINK && !entry->stat.size) &&
        !(kind == HF_NAME_REFERENCE && entry->stat.size <= 2 * (uint64_t)HF_MAX_ROW_SIZE))
        return NULL;
    g_autofree char *region_path = hf_path_parent(folder->path);
    g_autofree char *region = g_path_get_basename(region_path), *family = g_path_get_basename(folder->path);
    HfStoreFile *file =
        hf_store_file_new(&folder->home, &(HfStoreFileEntry){region, family, entry->name, path, true, NULL});
    file->store.stat = entry->stat;
    g_autoptr(HfNode) node = hf_branch_new(&hf_pointer_class, parent, &hf_view_new(&file->store)->subject);
    return kind == HF_NAME_LINK || (hf_store_file_try_open(file, error) && file->has_split)
               ? g_steal_pointer(&node)
               : NULL;
}

/* A symbolic link to an HFile is followed too, unless that could show other users a file that is closed to
 * them. */
static HfNode *file_node_new(HfNode *parent, const char *path, const HfEntry *entry, GError **error) {
    HfContext *context = parent->subject->context;
    g_autoptr(GError) fault = NULL;
    HfContent content = HF_CONTENT_OTHER;
    bool is_link = S_ISLNK(entry->stat.mode);
    g_autoptr(HfSource) source = NULL;
    if (S_ISREG(entry->stat.mode) || (is_link && !context->is_shared))
        source = context->volume->open(context->volume, path, &fault);
    if (source && !hf_identify(source, &content, &fault))
        g_clear_pointer(&source, hf_source_unref);
    if (content == HF_CONTENT_HFILE)
        return hf_file_node_new(parent, source);
    if (content == HF_CONTENT_HUDI_LOG)
        return hf_hudi_log_node_new(context, parent, source);
    HfNode *pointer = source && !is_link ? pointer_node_new(parent, path, entry, &fault) : NULL;
    return pointer || !hf_check_transient(fault, error)
               ? pointer
               : hf_passed_node_new(parent, path, entry->stat, source);
}

static bool read_entries(void *data, GError **error) {
    Folder *folder = data;
    folder->entries = hf_volume_list(folder->subject.context->volume, folder->path, error);
    hf_error_require(error);
    return folder->entries != NULL;
}

static bool list_once(HfNode *node, GError **error) {
    Folder *folder = (Folder *)node->subject;
    return hf_once_run(&folder->listed, read_entries, folder, error);
}

static HfNode *lookup_entry(HfNode *node, HfSlice name, GError **error) {
    const Folder *folder = (Folder *)node->subject;
    g_autofree char *text = hf_name_from_file(name);
    const HfEntry *entry = hf_entries_find(folder->entries, text);
    if (!entry)
        return hf_node_not_found(error);
    g_autofree char *path = g_build_filename(folder->path, entry->name, NULL);
    return S_ISDIR(entry->stat.mode) ? hf_folder_node_new(folder->subject.context, node, path, entry->stat)
                                     : file_node_new(node, path, entry, error);
}

/* It takes a read to tell what a file is, so that is left to its lookup. */
static bool list_entries(HfNode *node, HfLister *lister, G_GNUC_UNUSED GError **error) {
    const GArray *entries = ((Folder *)node->subject)->entries;
    for (uint64_t i = hf_lister_resume_number(lister); i < entries->len; i++)
        if (!hf_lister_add_numbered(lister, g_array_index(entries, HfEntry, i).name, NULL, i))
            break;
    return true;
}

static const HfNodeClass folder_class = {
    .kind = HF_NODE_FOLDER, .prepare = list_once, .lookup = lookup_entry, .list = list_entries};

bool hf_folder_node_is_table(HfNode *node) {
    const Folder *folder = (Folder *)node->subject;
    return node->class == &folder_class && list_once(node, NULL) &&
           (hf_table_kind_of(folder->entries) != HF_NO_TABLE ||
            hf_folder_is_root(folder->subject.context->volume, folder->path, folder->entries));
}

const char *hf_folder_node_path(const HfNode *node) {
    return node->class == &folder_class ? ((Folder *)node->subject)->path : NULL;
}

static void folder_free(HfSubject *subject) {
    Folder *folder = (Folder *)subject;
    hf_table_home_clear(&folder->home);
    g_clear_pointer(&folder->entries, g_array_unref);
    g_free(folder->path);
    g_free(folder);
}

HfNode *hf_folder_node_new(HfContext *context, HfNode *parent, const char *path, HfStat stat) {
    Folder *folder = g_new(Folder, 1);
    *folder = (Folder){.subject = {context, stat, folder_free, NULL}, .path = g_strdup(path)};
    g_autofree char *region = hf_path_parent(path);
    g_autofree char *table = hf_path_parent(region);
    hf_table_home_init(&folder->home, context, table, stat);
    return hf_branch_new(&folder_class, parent, &folder->subject);
}
