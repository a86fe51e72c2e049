/* A lock for many readers or one writer, and storage for each thread. */
#ifndef TUFF_VEZ_LOCK_H
#define TUFF_VEZ_LOCK_H

#if defined(_MSC_VER)
#define THREAD_LOCAL __declspec(thread)
#else
#define THREAD_LOCAL _Thread_local
#endif

#if defined(_WIN32)
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

typedef SRWLOCK vez_lock;
#define LOCK_INITIALIZER SRWLOCK_INIT
#define lock_init(lock) InitializeSRWLock(lock)
#define lock_destroy(lock) (void)(lock)
#define lock_write(lock) AcquireSRWLockExclusive(lock)
#define unlock_write(lock) ReleaseSRWLockExclusive(lock)
#define lock_read(lock) AcquireSRWLockShared(lock)
#define unlock_read(lock) ReleaseSRWLockShared(lock)
#else
#include <pthread.h>

typedef pthread_rwlock_t vez_lock;
#define LOCK_INITIALIZER PTHREAD_RWLOCK_INITIALIZER
#define lock_init(lock) pthread_rwlock_init(lock, NULL)
#define lock_destroy(lock) pthread_rwlock_destroy(lock)
#define lock_write(lock) pthread_rwlock_wrlock(lock)
#define unlock_write(lock) pthread_rwlock_unlock(lock)
#define lock_read(lock) pthread_rwlock_rdlock(lock)
#define unlock_read(lock) pthread_rwlock_unlock(lock)
#endif

#endif
