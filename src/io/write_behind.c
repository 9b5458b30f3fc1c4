#include "io/write_behind.h"

#include "base/buffer.h"

#include <errno.h>
#include <unistd.h>

enum { PIECES = 4, PIECE_SIZE = 512 << 10 };

typedef struct {
    HfBuffer bytes;
    uint64_t offset;
    int fault;
} Piece;

struct HfWriteBehind {
    int descriptor, fault;
    uint64_t submitted_size;
    HfJobs *jobs;
    size_t piece_count;
    Piece pieces[PIECES];
};

static void write_piece(void *data, size_t slot) {
    HfWriteBehind *behind = data;
    Piece *piece = &behind->pieces[slot];
    for (size_t done = 0; done < piece->bytes.size && !piece->fault;) {
        ssize_t count = pwrite(behind->descriptor, piece->bytes.data + done, piece->bytes.size - done,
                               (off_t)(piece->offset + done));
        piece->fault = count < 0 && errno != EINTR ? errno : 0;
        done += (size_t)MAX(count, 0);
    }
}

HfWriteBehind *hf_write_behind_new(int descriptor, HfWorkers *workers) {
    HfWriteBehind *behind = g_new(HfWriteBehind, 1);
    *behind = (HfWriteBehind){.descriptor = descriptor, .piece_count = workers ? PIECES : 1};
    behind->jobs = hf_jobs_new(workers, behind->piece_count, workers != NULL, write_piece, behind);
    return behind;
}

void hf_write_behind_free(HfWriteBehind *behind) {
    hf_jobs_free(behind->jobs);
    for (size_t i = 0; i < PIECES; i++)
        hf_buffer_clear(&behind->pieces[i].bytes);
    g_free(behind);
}

static Piece *open_piece(HfWriteBehind *behind) {
    return &behind->pieces[hf_jobs_free_slot(behind->jobs)];
}

/* Submits the open piece, and waits until no more than `most_left` are unwritten. */
static void send(HfWriteBehind *behind, size_t most_left) {
    Piece *piece = open_piece(behind);
    piece->offset = behind->submitted_size;
    behind->submitted_size += piece->bytes.size;
    hf_jobs_submit(behind->jobs, 1);
    while (hf_jobs_count(behind->jobs) > most_left) {
        piece = &behind->pieces[hf_jobs_collect(behind->jobs)];
        piece->bytes.size = 0;
        behind->fault = behind->fault ? behind->fault : piece->fault;
    }
}

static bool check(const HfWriteBehind *behind) {
    errno = behind->fault;
    return !behind->fault;
}

bool hf_write_behind_add(HfWriteBehind *behind, HfSlice bytes) {
    while (bytes.size && !behind->fault) {
        HfBuffer *piece = &open_piece(behind)->bytes;
        HfSlice part = hf_slice_head(bytes, PIECE_SIZE - piece->size);
        hf_put(piece, part);
        bytes = hf_slice_skip(bytes, part.size);
        if (piece->size == PIECE_SIZE)
            send(behind, behind->piece_count - 1);
    }
    return check(behind);
}

bool hf_write_behind_flush(HfWriteBehind *behind) {
    send(behind, 0);
    return check(behind);
}
