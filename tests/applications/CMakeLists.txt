if(NOT TARGET taylor_green)
  return()
endif()

# Debian's python3-matplotlib and python3-vtk9 serve the system's Python, which may not be the
# first on the path.
find_program(DG_DISSIPATION_PYTHON python3 HINTS /usr/bin REQUIRED
  DOC "A Python with matplotlib and VTK, for the tests")

# add_application_test(<name> <Python module> <number of ranks> [CONFIGURATIONS Long])
function(add_application_test name module n_ranks)
  add_test(NAME taylor_green.${name}
    COMMAND ${CMAKE_COMMAND} -E env
            TAYLOR_GREEN=$<TARGET_FILE:taylor_green> MPIEXEC=${DEAL_II_MPIEXEC} RANKS=${n_ranks}
            ${DG_DISSIPATION_PYTHON} -B -m unittest --verbose ${module}
    WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR} ${ARGN})
  set_mpi_test_properties(taylor_green.${name} ${n_ranks})
endfunction()

foreach(n 1 2 3)
  add_application_test(regression.np${n} test_regression ${n})
endforeach()
foreach(topic boundaries channel_references command_line examples failures fields host_pictures
    initial_state mapped meshes odd_inputs pictures references resume sampled_runs scripts shells
    statistics sweep time_step turbulence)
  add_application_test(${topic} test_${topic} 1)
endforeach()
add_application_test(paper test_paper 2)
add_application_test(channel.long test_channel 2 CONFIGURATIONS Long)
