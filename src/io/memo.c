#include "io/memo.h"

enum { MAX_FILE_SIZE = 256 << 10 };

typedef struct {
    GError *fault;
    GArray *entries;
    HfSource *source;
} Answer;

typedef struct {
    HfVolume base, *inner;
    GHashTable *listings;
    GHashTable *folders, *files; /* from a path to its Answer */
} Memo;

typedef struct {
    HfSource base;
    HfBuffer content;
} Copy;

static void answer_free(void *data) {
    Answer *answer = data;
    g_clear_error(&answer->fault);
    g_clear_pointer(&answer->entries, g_array_unref);
    g_clear_pointer(&answer->source, hf_source_unref);
    g_free(answer);
}

static Answer *add_answer(GHashTable *answers, const char *path) {
    Answer *answer = g_new0(Answer, 1);
    g_hash_table_insert(answers, g_strdup(path), answer);
    return answer;
}

static bool memo_list(HfVolume *volume, const char *path, GArray *entries, GError **error) {
    Memo *memo = (Memo *)volume;
    const GArray *known = memo->listings ? g_hash_table_lookup(memo->listings, path) : NULL;
    Answer *answer = g_hash_table_lookup(memo->folders, path);
    if (!known && !answer) {
        answer = add_answer(memo->folders, path);
        answer->entries = hf_volume_list(memo->inner, path, &answer->fault);
    }
    hf_entries_append(entries, known ? known : answer->entries);
    return known || hf_check(answer->fault, error);
}

static bool copy_read(HfSource *source, uint64_t offset, size_t size, uint8_t *out,
                      G_GNUC_UNUSED GError **error) {
    memcpy(out, ((Copy *)source)->content.data + offset, size);
    return true;
}

static void copy_finish(HfSource *source) {
    hf_buffer_clear(&((Copy *)source)->content);
}

static HfSource *open_and_copy(HfVolume *volume, const char *path, GError **error) {
    g_autoptr(HfSource) source = volume->open(volume, path, error);
    if (!source || source->stat.size > MAX_FILE_SIZE)
        return g_steal_pointer(&source);
    g_autoptr(HfSource) copy =
        hf_source_new(sizeof(Copy), (HfSource){copy_read, copy_finish, volume, g_strdup(source->path),
                                               .stat = source->stat});
    return hf_source_append(source, 0, source->stat.size, &((Copy *)copy)->content, error)
               ? g_steal_pointer(&copy)
               : NULL;
}

static HfSource *memo_open(HfVolume *volume, const char *path, GError **error) {
    Memo *memo = (Memo *)volume;
    Answer *answer = g_hash_table_lookup(memo->files, path);
    if (!answer) {
        answer = add_answer(memo->files, path);
        answer->source = open_and_copy(memo->inner, path, &answer->fault);
    }
    return hf_check(answer->fault, error) ? hf_source_ref(answer->source) : NULL;
}

static bool memo_stat(HfVolume *volume, const char *path, HfStat *stat, GError **error) {
    return ((Memo *)volume)->inner->stat(((Memo *)volume)->inner, path, stat, error);
}

static char *memo_read_link(HfVolume *volume, const char *path, GError **error) {
    return ((Memo *)volume)->inner->read_link(((Memo *)volume)->inner, path, error);
}

static void memo_free(HfVolume *volume) {
    g_hash_table_unref(((Memo *)volume)->folders);
    g_hash_table_unref(((Memo *)volume)->files);
    g_free(volume);
}

HfVolume *hf_memo_volume_new(HfVolume *inner, GHashTable *listings) {
    Memo *memo = g_new(Memo, 1);
    *memo = (Memo){{memo_stat, memo_list, memo_open, memo_read_link, .free = memo_free},
                   inner,
                   listings,
                   g_hash_table_new_full(g_str_hash, g_str_equal, g_free, answer_free),
                   g_hash_table_new_full(g_str_hash, g_str_equal, g_free, answer_free)};
    return &memo->base;
}
