/* Streaming uploads the initial data of a created image or buffer while frames go on. Any thread may call these
 * functions.
 *
 *     tuff_image texture = tuff_create_image(device, &desc_with_data); // on a loading thread
 *     tuff_start_upload(device, texture.value);
 *
 *     bool ready = tuff_poll_upload(device, texture.value) == TUFF_OK; // in each frame, until it is
 *
 * A pass may use the value at any time, and then waits for the upload. The exception is a read through the bindless
 * heap, which does not wait for an upload that has started. So shaders must not read the value through the heap until a
 * poll or a wait has returned TUFF_OK. If you pass a part, the call applies to its whole image or buffer.
 */
#ifndef TUFF_STREAMING_H
#define TUFF_STREAMING_H

#include <tuff/resource.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Submits the upload, on the transfer queue if there is one, and frees the host's copy of the data. It waits only
 * when this thread's uploads have used up the staging budget. It does nothing if the upload has begun, or there is
 * no data. */
TUFF_API tuff_result tuff_start_upload(tuff_device *device, tuff_value value);

/* Each returns TUFF_OK once passes can use the value in any way, and TUFF_NOT_READY until then. Each starts the upload
 * if it has not begun. The time-out is in nanoseconds, or is TUFF_FOREVER. */
TUFF_API tuff_result tuff_poll_upload(tuff_device *device, tuff_value value);
TUFF_API tuff_result tuff_wait_upload(tuff_device *device, tuff_value value, uint64_t timeout);

#ifdef __cplusplus
}
#endif

#endif
