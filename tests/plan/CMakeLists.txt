if(NOT TARGET deps::cmocka)
    return()
endif()

# The checker links nothing of Tuff's: it takes the plan's types from the headers.
add_library(tuff_plan_checker STATIC
    checker/accesses.c checker/checker.c checker/history.c checker/images.c checker/meaning.c checker/rules.c
    checker/shape.c checker/timing.c checker/trace.c)
target_link_libraries(tuff_plan_checker PUBLIC tuff_private_headers)

add_library(tuff_plan_world STATIC build.c cards.c generate.c print.c world.c)
target_include_directories(tuff_plan_world PRIVATE ..)
target_link_libraries(tuff_plan_world PUBLIC tuff_plan_checker tuff_internal deps::cmocka)

foreach(name hazards savings graphs mutations spans reuse overlap)
    tuff_add_test(plan-${name} ${name}.c INTERNAL LIBRARIES tuff_plan_world)
endforeach()
