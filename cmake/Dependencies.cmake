# Everything that Tuff depends on. FindDependency.cmake describes the fields. Each entry makes the target deps::NAME,
# in lower case, if the library is installed or can be downloaded.

include("${CMAKE_CURRENT_LIST_DIR}/FindDependency.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/DependencyRecipes.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/ShaderCompiler.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/TuffVulkan.cmake")

find_package(Threads REQUIRED)
set(vulkan_release vulkan-sdk-1.4.309.0)

# The core.

tuff_dependency(VULKAN_HEADERS REQUIRED TITLE "Vulkan 1.3 headers" IN_SDK
    DEBIAN libvulkan-dev VCPKG vulkan BREW vulkan-headers
    FIND tuff_find_vulkan_headers
    DOWNLOAD KhronosGroup/Vulkan-Headers ${vulkan_release} 952f776f6573aafbb62ea717d871cd1d6816c387
    BUILD tuff_use_vulkan_headers)
tuff_find_vulkan_loader()

if(NOT TARGET GPUOpen::VulkanMemoryAllocator AND NOT TUFF_VMA_INCLUDE_DIR)
    find_package(VulkanMemoryAllocator CONFIG QUIET)
endif()
tuff_dependency(VMA REQUIRED TITLE "Vulkan Memory Allocator" IN_SDK
    DEBIAN libvulkan-memory-allocator-dev VCPKG vulkan-memory-allocator
    TARGETS GPUOpen::VulkanMemoryAllocator HEADER vk_mem_alloc.h FOLDERS vma
    DOWNLOAD GPUOpen-LibrariesAndSDKs/VulkanMemoryAllocator v3.2.1 c788c52156f3ef7bc7ab769cb03c110a53ac8fcb
    INCLUDE include)

tuff_dependency(XXHASH REQUIRED TITLE xxHash
    DEBIAN libxxhash-dev VCPKG xxhash BREW xxhash
    HEADER xxhash.h
    DOWNLOAD Cyan4973/xxHash v0.8.3 e626a72bc2321cd320e953a0ccf1584cad60f363
    INCLUDE .)

tuff_dependency(SPIRV_CROSS REQUIRED TITLE SPIRV-Cross IN_SDK
    DEBIAN libspirv-cross-c-shared-dev VCPKG spirv-cross BREW spirv-cross
    FIND tuff_find_spirv_cross
    DOWNLOAD KhronosGroup/SPIRV-Cross ${vulkan_release} 2c32b6bf86f3c4a5539aa1f0bacbd59fe61759cf
    INCLUDE . SOURCES spirv_cfg.cpp spirv_cross.cpp spirv_cross_c.cpp spirv_cross_parsed_ir.cpp spirv_parser.cpp)

if(TUFF_COMPILER)
    tuff_dependency(SHADERC REQUIRED TITLE "shaderc and SPIRV-Tools" IN_SDK
        ALTERNATIVE "set TUFF_COMPILER=OFF to load SPIR-V only"
        DEBIAN libshaderc-dev glslang-dev spirv-tools VCPKG shaderc BREW shaderc spirv-tools
        FIND tuff_find_shaderc
        DOWNLOAD google/shaderc v2025.2 3362e24c42ab5bf7ad32c0fec64b0a0ddeb2fda1
        BUILD tuff_build_shaderc
        ALSO_DOWNLOAD GLSLANG KhronosGroup/glslang ${vulkan_release} 7200bc12a8979d13b22cd52de80ffb7d41939615
                      SPIRV_TOOLS KhronosGroup/SPIRV-Tools ${vulkan_release} f289d047f49fb60488301ec62bafab85573668cc
                      SPIRV_HEADERS KhronosGroup/SPIRV-Headers ${vulkan_release} 09913f088a1197aba4aefd300a876b2ebbaa3391)
endif()

# The rest is optional. Only what this build can use is looked for, so that nothing else is downloaded.

if(TUFF_BUILD_ADDONS OR TUFF_BUILD_TOOLS OR TUFF_BUILD_EXAMPLES OR TUFF_BUILD_TESTS)
    tuff_dependency(stb TITLE stb FOR "the command and what reads pictures"
        DEBIAN libstb-dev VCPKG stb
        FIND tuff_find_stb
        DOWNLOAD nothings/stb 5c20573 5c205738c191bcb0abc65c4febfa9bd25ff35234
        BUILD tuff_build_stb)
endif()

if(TUFF_BUILD_ADDONS OR TUFF_BUILD_EXAMPLES OR TUFF_BUILD_TESTS)
    tuff_dependency(glfw TITLE GLFW FOR "the glfw add-on"
        DEBIAN libglfw3-dev VCPKG glfw3 BREW glfw
        TARGETS glfw HEADER GLFW/glfw3.h LIBRARY glfw3dll glfw glfw3
        DOWNLOAD glfw/glfw 3.4 7b6aead9fb88b3623e3b3725ebb42670cbe4c579
        BUILD tuff_build_glfw)

    tuff_dependency(imgui TITLE "Dear ImGui" FOR "the imgui add-on"
        DEBIAN libimgui-dev VCPKG imgui
        TARGETS imgui::imgui imgui HEADER imgui.h FOLDERS imgui LIBRARY imgui
        LINK $<TARGET_NAME_IF_EXISTS:deps::stb> # Debian builds it against its own stb.
        DOWNLOAD ocornut/imgui v1.90.1 d6cb3c923d28dcebb2d8d9605ccc7229ccef19eb
        INCLUDE . SOURCES imgui*.cpp)

    tuff_dependency(zstd TITLE Zstandard FOR "KTX2 files with Zstandard"
        DEBIAN libzstd-dev VCPKG zstd BREW zstd
        HEADER zstd.h LIBRARY zstd zstd_static
        DOWNLOAD facebook/zstd v1.5.7 f8745da6ff1ad1e7bab384bd1f9d742439278e99
        INCLUDE lib SOURCES lib/common/*.c lib/compress/*.c lib/decompress/*.c
        DEFINES ZSTD_DISABLE_ASM)
endif()

if(TUFF_BUILD_EXAMPLES OR TUFF_BUILD_TESTS)
    tuff_dependency(cglm TITLE cglm FOR "the examples in 3D"
        DEBIAN libcglm-dev VCPKG cglm BREW cglm
        HEADER cglm/cglm.h
        DOWNLOAD recp/cglm v0.9.6 144d1e7c29b3b0c6dede7917a0476cc95248559c
        INCLUDE include)

    # It is too large to download for one option.
    tuff_dependency(assimp TITLE assimp FOR "the --model option of the hair and viewer examples"
        DEBIAN libassimp-dev VCPKG assimp BREW assimp
        HEADER assimp/cimport.h LIBRARY assimp assimp-vc143-mt)
endif()

if(TUFF_BUILD_TESTS)
    tuff_dependency(cmocka TITLE cmocka FOR "the tests"
        DEBIAN libcmocka-dev VCPKG cmocka BREW cmocka
        HEADER cmocka.h LIBRARY cmocka)
endif()

tuff_report_missing_dependencies()
