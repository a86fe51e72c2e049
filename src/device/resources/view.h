/* The cache of a resource's views, for the files that make them. */
#ifndef TUFF_DEVICE_VIEW_H
#define TUFF_DEVICE_VIEW_H

#include "device/resources/resource.h"

/* The last word in the key of a twin: a buffer of its own over the memory of another. */
#define KEY_OF_TWIN UINT64_MAX

/* Returns the view with the key of `wanted`, or null. Any thread. */
const cached_view *views_find(tuff_device *device, const view_cache *cache, const cached_view *wanted);

/* Caches a new view, unless another thread was first. Either way `made` ends up as the cached one. */
tuff_result views_keep(tuff_device *device, resource *owner, cached_view *made, tuff_error *error);

void views_destroy(tuff_device *device, resource *resource);

#endif
