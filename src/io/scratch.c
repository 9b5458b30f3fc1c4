#include "io/scratch.h"

#include "codec/cipher.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { KEY_SIZE = 16 };

struct HfScratch {
    HfBudget *budget;
    bool is_secret;
    HfOnce created;
    int descriptor;
    HfAesKey key;
    atomic_uint_fast64_t size; /* an offset is never used twice, since it is the cipher's counter too */
};

typedef struct {
    uint64_t start, size;
    uint8_t *memory; /* NULL if it is on the disk */
    uint64_t disk_offset;
} Piece;

typedef struct {
    HfSource base;
    HfScratch *scratch;
    GArray *pieces;
} Source;

HfScratch *hf_scratch_new(HfBudget *budget, bool is_secret) {
    HfScratch *scratch = g_new(HfScratch, 1);
    *scratch = (HfScratch){budget, is_secret, .descriptor = -1};
    return scratch;
}

void hf_scratch_free(HfScratch *scratch) {
    if (scratch->descriptor >= 0)
        close(scratch->descriptor);
    explicit_bzero(&scratch->key, sizeof scratch->key);
    g_free(scratch);
}

static bool fail(const char *action, int number, GError **error) {
    hf_error_set(error, HF_ERROR_UNAVAILABLE,
                 "cannot %s a temporary file: %s; set TMPDIR to a folder with room, or raise -o cache",
                 action, g_strerror(number));
    return hf_fail_at(error, g_get_tmp_dir(), HF_NO_OFFSET);
}

static bool create_file(void *data, GError **error) {
    HfScratch *scratch = data;
    g_autofree char *path = g_build_filename(g_get_tmp_dir(), "hfilefs.XXXXXX", NULL);
    scratch->key.size = scratch->is_secret ? KEY_SIZE : 0;
    if (!hf_random_bytes(scratch->key.bytes, scratch->key.size, error))
        return false;
    scratch->descriptor = g_mkstemp_full(path, O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
    if (scratch->descriptor < 0)
        return fail("create", errno, error);
    unlink(path);
    return true;
}

/* Encrypts or decrypts in place the bytes that belong at `offset`. */
static bool apply_key(const HfScratch *scratch, uint64_t offset, uint8_t *bytes, size_t size,
                      GError **error) {
    g_auto(HfSecret) aligned = {0};
    uint64_t counter[] = {0, GUINT64_TO_BE(offset / HF_IV_SIZE)};
    hf_put_zeros(&aligned, offset % HF_IV_SIZE);
    hf_put(&aligned, hf_slice(bytes, size));
    if (!hf_aes_apply(&scratch->key, hf_slice(counter, sizeof counter), hf_buffer_slice(&aligned),
                      aligned.data, error))
        return false;
    memcpy(bytes, aligned.data + offset % HF_IV_SIZE, size);
    return true;
}

static bool write_to_disk(HfScratch *scratch, HfSlice bytes, uint64_t *offset, GError **error) {
    g_auto(HfBuffer) sealed = {0};
    *offset = atomic_fetch_add(&scratch->size, bytes.size);
    if (!hf_once_run(&scratch->created, create_file, scratch, error))
        return false;
    if (scratch->is_secret) {
        bytes = hf_buffer_set(&sealed, bytes);
        if (!apply_key(scratch, *offset, sealed.data, sealed.size, error))
            return false;
    }
    for (size_t done = 0; done < bytes.size;) {
        ssize_t count =
            pwrite(scratch->descriptor, bytes.data + done, bytes.size - done, (off_t)(*offset + done));
        if (count < 0 && errno != EINTR)
            return fail("write", errno, error);
        done += (size_t)MAX(count, 0);
    }
    return true;
}

static bool read_from_disk(const HfScratch *scratch, uint64_t offset, uint8_t *out, size_t size,
                           GError **error) {
    for (size_t done = 0; done < size;) {
        ssize_t count = pread(scratch->descriptor, out + done, size - done, (off_t)(offset + done));
        if (count == 0 || (count < 0 && errno != EINTR))
            return fail("read", count ? errno : EIO, error);
        done += (size_t)MAX(count, 0);
    }
    return !scratch->is_secret || apply_key(scratch, offset, out, size, error);
}

bool hf_scratch_append(HfSource *base, HfSlice bytes, GError **error) {
    Source *source = (Source *)base;
    Piece piece = {.start = base->stat.size, .size = bytes.size};
    if (!bytes.size)
        return true;
    if (hf_budget_try_take(source->scratch->budget, HF_FOR_SCRATCH, bytes.size))
        piece.memory = g_memdup2(bytes.data, bytes.size);
    else if (!write_to_disk(source->scratch, bytes, &piece.disk_offset, error))
        return false;
    g_array_append_val(source->pieces, piece);
    base->stat.size += bytes.size;
    return true;
}

static const Piece *find_piece(const GArray *pieces, uint64_t offset) {
    unsigned low = 0, high = pieces->len;
    while (high - low > 1) {
        unsigned middle = low + (high - low) / 2;
        if (g_array_index(pieces, Piece, middle).start <= offset)
            low = middle;
        else
            high = middle;
    }
    return &g_array_index(pieces, Piece, low);
}

static bool source_read(HfSource *base, uint64_t offset, size_t size, uint8_t *out, GError **error) {
    const Source *source = (Source *)base;
    const Piece *piece = find_piece(source->pieces, offset);
    for (size_t done = 0; done < size; piece++) {
        uint64_t skipped = offset + done - piece->start, count = MIN(size - done, piece->size - skipped);
        if (piece->memory)
            memcpy(out + done, piece->memory + skipped, count);
        else if (!read_from_disk(source->scratch, piece->disk_offset + skipped, out + done, count, error))
            return false;
        done += count;
    }
    return true;
}

/* Where the file system cannot punch holes, the room comes back when the process ends. */
static void source_finish(HfSource *base) {
    Source *source = (Source *)base;
    for (unsigned i = 0; i < source->pieces->len; i++) {
        const Piece *piece = &g_array_index(source->pieces, Piece, i);
        if (piece->memory)
            hf_budget_return(source->scratch->budget, HF_FOR_SCRATCH, piece->size);
        else
            fallocate(source->scratch->descriptor, FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                      (off_t)piece->disk_offset, (off_t)piece->size);
        g_free(piece->memory);
    }
    g_array_unref(source->pieces);
}

HfSource *hf_scratch_source_new(HfScratch *scratch, const char *name) {
    Source *source = hf_source_new(
        sizeof *source, (HfSource){source_read, source_finish, .path = g_strdup(name), .stat.mode = S_IFREG});
    source->scratch = scratch;
    source->pieces = g_array_new(FALSE, FALSE, sizeof(Piece));
    return &source->base;
}
