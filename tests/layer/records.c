#include "records.h"

#include <pthread.h>
#include <stdlib.h>

#define BUCKET_COUNT 509

typedef struct entry {
    struct entry *next;
    VkDevice device;
    uint64_t handle;
    record value;
} entry;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static entry *buckets[BUCKET_COUNT];

static entry **find_link(VkDevice device, uint64_t handle) {
    entry **link = &buckets[handle % BUCKET_COUNT];
    while (*link && ((*link)->device != device || (*link)->handle != handle)) {
        link = &(*link)->next;
    }
    return link;
}

bool record_add(VkDevice device, uint64_t handle, record value) {
    entry *added = malloc(sizeof *added);
    if (!added) {
        return false;
    }
    pthread_mutex_lock(&lock);
    *added = (entry){buckets[handle % BUCKET_COUNT], device, handle, value};
    buckets[handle % BUCKET_COUNT] = added;
    pthread_mutex_unlock(&lock);
    return true;
}

bool record_find(VkDevice device, uint64_t handle, record *value) {
    pthread_mutex_lock(&lock);
    const entry *found = *find_link(device, handle);
    if (found) {
        *value = found->value;
    }
    pthread_mutex_unlock(&lock);
    return found != NULL;
}

bool record_remove(VkDevice device, uint64_t handle, record *value) {
    pthread_mutex_lock(&lock);
    entry **link = find_link(device, handle);
    entry *found = *link;
    if (found) {
        *link = found->next;
    }
    pthread_mutex_unlock(&lock);
    if (!found) {
        return false;
    }
    *value = found->value;
    free(found);
    return true;
}
