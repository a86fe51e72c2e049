if(TARGET tuff_hair)
    tuff_add_test(hair pictures.c passes.c physics.c models.c main.c GPU LIBRARIES tuff_hair tuff_hair_shaders
                  deps::assimp)
endif()
if(TARGET test-hair)
    cmake_path(SET models NORMALIZE "${TUFF_TEST_MODEL}/../..")
    target_compile_definitions(test-hair PRIVATE "TEST_MODELS=\"${models}\"")
endif()
