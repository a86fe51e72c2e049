tuff_add_addon(imgui renderer.cpp STATIC LIBRARIES deps::imgui)
