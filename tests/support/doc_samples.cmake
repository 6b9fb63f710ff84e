# Writes each C++ sample of the manual to a file, for the tests of the samples to include.

foreach(page README.md doc/budget.md doc/recipes.md doc/reuse.md)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${page})
  file(READ ${PROJECT_SOURCE_DIR}/${page} text)
  get_filename_component(name ${page} NAME_WE)
  set(number 0)
  while(text MATCHES "```cpp\n([^`]*)```(.*)")
    set(text "${CMAKE_MATCH_2}")
    math(EXPR number "${number} + 1")
    file(GENERATE OUTPUT samples/${name}_${number}.inc CONTENT "${CMAKE_MATCH_1}")
  endwhile()
endforeach()
