#include "threads.h"

#include "base/jobs.h"
#include "base/lock.h"

#include <errno.h>
#include <semaphore.h>
#include <stdlib.h>

enum { USUAL_THREADS = 10, STUCK_MICROSECONDS = 5000 };

typedef struct {
    struct fuse_session *session;
    sem_t needs_attention; /* A semaphore, since a signal must end the wait for it. */
    pthread_mutex_t lock;  /* guards the rest */
    GQueue threads;
    unsigned idle, allowed;
    uint64_t requests_taken;
    bool is_watched, is_stopping;
    int status;
} Crew;

typedef struct {
    Crew *crew;
    pthread_t id;
    struct fuse_buf request;
} Thread;

static void *serve(void *data);

static void thread_free(Thread *thread) {
    free(thread->request.mem);
    g_free(thread);
}

/* The caller holds the lock. */
static bool start_thread(Crew *crew) {
    Thread *thread = g_new0(Thread, 1);
    thread->crew = crew;
    if (!hf_thread_start(&thread->id, serve, thread)) {
        g_free(thread);
        return false;
    }
    g_queue_push_tail(&crew->threads, thread);
    crew->idle++;
    return true;
}

/* The last thread to become busy starts another, or else asks the main thread to watch. */
static void become_busy(Crew *crew) {
    HF_LOCK(&crew->lock);
    crew->requests_taken++;
    if (--crew->idle > 0 || crew->is_stopping)
        return;
    if ((crew->threads.length >= crew->allowed || !start_thread(crew)) && !crew->is_watched) {
        crew->is_watched = true;
        sem_post(&crew->needs_attention);
    }
}

/* Returns false if enough others are idle. The thread is then its own to free. */
static bool become_idle(Thread *thread) {
    Crew *crew = thread->crew;
    HF_LOCK(&crew->lock);
    if (crew->idle < USUAL_THREADS || crew->is_stopping) {
        crew->idle++;
        return true;
    }
    g_queue_remove(&crew->threads, thread);
    crew->allowed = crew->threads.length;
    pthread_detach(thread->id);
    return false;
}

/* Cancelling a thread leaves ASan's marks around the variables on its stack, and ASan later trips over them.
 * So the functions that have such variables are kept out of the frame of serve(). */
G_GNUC_NO_INLINE static void end_session(Crew *crew, int status) {
    HF_LOCK(&crew->lock);
    crew->status = MIN(crew->status, status);
    fuse_session_exit(crew->session);
    sem_post(&crew->needs_attention);
}

/* Only this wait may be cancelled, since the thread then holds nothing. */
static int receive(Thread *thread) {
    pthread_setcancelstate(PTHREAD_CANCEL_ENABLE, NULL);
    int size = fuse_session_receive_buf(thread->crew->session, &thread->request);
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    return size;
}

/* Returns whether the thread is still needed. */
G_GNUC_NO_INLINE static bool answer(Thread *thread) {
    become_busy(thread->crew);
    fuse_session_process_buf(thread->crew->session, &thread->request);
    return become_idle(thread);
}

static void *serve(void *data) {
    Thread *thread = data;
    Crew *crew = thread->crew;
    int size = 0;
    while (!fuse_session_exited(crew->session) && ((size = receive(thread)) > 0 || size == -EINTR)) {
        if (size > 0 && !answer(thread)) {
            thread_free(thread);
            return NULL;
        }
    }
    end_session(crew, size == -EINTR ? 0 : size);
    return NULL;
}

/* Returns whether all threads are still busy. If they have not even taken a request since the last look, they
 * are stuck, and twice as many are allowed. */
static bool relieve_if_stuck(Crew *crew, uint64_t *requests_seen) {
    HF_LOCK(&crew->lock);
    if (crew->idle == 0 && crew->requests_taken == *requests_seen) {
        crew->allowed = MAX(2 * crew->threads.length, USUAL_THREADS);
        start_thread(crew);
    }
    *requests_seen = crew->requests_taken;
    return crew->is_watched = crew->idle == 0;
}

static void watch(Crew *crew) {
    uint64_t requests_seen = 0;
    while (!fuse_session_exited(crew->session)) {
        sem_wait(&crew->needs_attention);
        while (!fuse_session_exited(crew->session) && relieve_if_stuck(crew, &requests_seen))
            g_usleep(STUCK_MICROSECONDS);
    }
}

/* From here on no thread comes or goes by itself, so the list needs no lock. */
static void cancel_all(Crew *crew) {
    HF_LOCK(&crew->lock);
    crew->is_stopping = true;
    for (const GList *link = crew->threads.head; link; link = link->next)
        pthread_cancel(((Thread *)link->data)->id);
}

static bool start_first_thread(Crew *crew) {
    HF_LOCK(&crew->lock);
    return start_thread(crew);
}

int threads_serve(struct fuse_session *session) {
    Crew crew = {.session = session, .allowed = USUAL_THREADS};
    sem_init(&crew.needs_attention, 0, 0);
    pthread_mutex_init(&crew.lock, NULL);
    if (!start_first_thread(&crew))
        end_session(&crew, -EAGAIN);
    watch(&crew);
    cancel_all(&crew);
    for (Thread *thread = NULL; (thread = g_queue_pop_head(&crew.threads)); thread_free(thread))
        pthread_join(thread->id, NULL);
    pthread_mutex_destroy(&crew.lock);
    sem_destroy(&crew.needs_attention);
    return crew.status;
}
