/* Streaming: the initial data of a created image or buffer is uploaded while frames go on. Any thread may call these.
 *
 *     tuff_image texture = tuff_create_image(device, &desc_with_data); // on a loading thread
 *     tuff_start_upload(device, texture.value);
 *
 *     bool ready = tuff_poll_upload(device, texture.value) == TUFF_OK; // in each frame, until it is
 *
 * A pass that names the value may do so at any time, and waits for the upload. A pass that uses the bindless heap does
 * not wait for a started upload, so its shaders must not read that member until a poll or a wait has given TUFF_OK.
 * A part stands for all of its image or buffer.
 */
#ifndef TUFF_STREAMING_H
#define TUFF_STREAMING_H

#include <tuff/resource.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Submits the upload, on the transfer queue if there is one, and frees the host's copy of the data. It waits only when
 * this thread's uploads have spent the staging budget. It does nothing if the upload has begun, or there is no data. */
TUFF_API tuff_result tuff_start_upload(tuff_device *device, tuff_value value);

/* Each gives TUFF_OK once passes can use the value in any way, and TUFF_NOT_READY until then. Each starts the upload if
 * nothing has. The time-out is in nanoseconds, or TUFF_FOREVER. */
TUFF_API tuff_result tuff_poll_upload(tuff_device *device, tuff_value value);
TUFF_API tuff_result tuff_wait_upload(tuff_device *device, tuff_value value, uint64_t timeout);

#ifdef __cplusplus
}
#endif

#endif
