tuff_add_program(tuff-cli
    files.c header.c header_types.c info.c main.c members.c picture.c reflect.c run.c run_data.c text.c
    INSTALL OUTPUT_NAME tuff LIBRARIES Tuff::pipeline_file Tuff::texture deps::stb)

if(TARGET tuff-cli)
    add_executable(Tuff::cli ALIAS tuff-cli)
    set_target_properties(tuff-cli PROPERTIES EXPORT_NAME cli)
    include("${PROJECT_SOURCE_DIR}/cmake/TuffShaders.cmake")
endif()
