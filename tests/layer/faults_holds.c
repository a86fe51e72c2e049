/* Keeps threads inside chosen calls until the test lets them go. */
#include "faults.h"

#include <pthread.h>
#include <threads.h>

#include "progress.h"

#define PATIENCE_MILLISECONDS 60000

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t released = PTHREAD_COND_INITIALIZER;
static _Atomic uint64_t to_hold[CALL_COUNT];
static uint64_t releases;
static _Atomic uint32_t held_threads;

void hold_if_asked(call_id call) {
    if (!atomic_load_explicit(&to_hold[call], memory_order_relaxed)) {
        return;
    }
    pthread_mutex_lock(&lock);
    if (to_hold[call]) {
        to_hold[call]--;
        held_threads++;
        for (uint64_t before = releases; releases == before;) {
            pthread_cond_wait(&released, &lock);
        }
    }
    pthread_mutex_unlock(&lock);
}

bool hold_calls(const char *name, uint64_t count) {
    call_id call = find_call(name);
    if (call == CALL_COUNT) {
        return false;
    }
    pthread_mutex_lock(&lock);
    to_hold[call] = count;
    pthread_mutex_unlock(&lock);
    return true;
}

void release_calls(void) {
    pthread_mutex_lock(&lock);
    for (call_id call = 0; call < CALL_COUNT; call++) {
        to_hold[call] = 0;
    }
    held_threads = 0;
    releases++;
    pthread_cond_broadcast(&released);
    pthread_mutex_unlock(&lock);
}

bool await_blocked(uint32_t threads) {
    for (int waited = 0; waited < PATIENCE_MILLISECONDS; waited++) {
        if (held_threads + progress_waiting_threads() >= threads) {
            return true;
        }
        thrd_sleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    return false;
}
