# Chooses the SIMD instructions of the flow solver. The installed library never gets them: the
# linker may prefer its copies of deal.II's inline functions to those of the user's program.
#
# The extensions are named one by one, where -march=native would hide them from ccache and from
# source/flow/processor_check.cc.

set(wide_instructions "")
if(DG_DISSIPATION_NATIVE AND NOT CMAKE_CROSSCOMPILING)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -march=native -dM -E -x c++ /dev/null
    OUTPUT_VARIABLE native_macros ERROR_QUIET)
  foreach(extension avx avx2 fma avx512f avx512dq avx512vl)
    string(TOUPPER ${extension} macro)
    if(native_macros MATCHES "#define __${macro}__ ")
      list(APPEND wide_instructions ${extension})
    endif()
  endforeach()
endif()

# dg_dissipation_use_wide_vectors(<target>), for every target that includes flow/box/simd.h.
function(dg_dissipation_use_wide_vectors target)
  list(TRANSFORM wide_instructions PREPEND -m OUTPUT_VARIABLE flags)
  target_compile_options(${target} PRIVATE ${flags})
endfunction()
