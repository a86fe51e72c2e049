/* This includes all of Tuff. Each header opens with an example, and tuff/core.h has the conventions. */
#ifndef TUFF_TUFF_H
#define TUFF_TUFF_H

#include <tuff/access.h>
#include <tuff/bindless.h>
#include <tuff/callback.h>
#include <tuff/compiler.h>
#include <tuff/core.h>
#include <tuff/device.h>
#include <tuff/graph.h>
#include <tuff/history.h>
#include <tuff/infer.h>
#include <tuff/inspect.h>
#include <tuff/interop.h>
#include <tuff/loader.h>
#include <tuff/pass.h>
#include <tuff/program.h>
#include <tuff/query.h>
#include <tuff/rays.h>
#include <tuff/readback.h>
#include <tuff/reflect.h>
#include <tuff/render.h>
#include <tuff/resource.h>
#include <tuff/sharing.h>
#include <tuff/streaming.h>
#include <tuff/swapchain.h>
#include <tuff/transfer.h>
#include <tuff/values.h>
#include <tuff/warm.h>

#endif
