tuff_add_addon(imgui renderer.cpp inspector.cpp STATIC LIBRARIES deps::imgui)
