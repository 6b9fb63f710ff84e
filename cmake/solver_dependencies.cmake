# What the flow solver needs and the library does not.

set(only_library "For the library alone, set DG_DISSIPATION_APPLICATIONS and DG_DISSIPATION_TESTS to OFF")

if(NOT has_epetra)
  message(FATAL_ERROR "The applications need Trilinos with Epetra, and the deal.II in ${DEAL_II_PATH} "
                      "has none. For the library and its tests, set DG_DISSIPATION_APPLICATIONS to OFF.")
endif()

set(remedy "add its prefix to CMAKE_PREFIX_PATH")
find_package(ZLIB QUIET)
dg_dissipation_require(ZLIB_FOUND zlib zlib1g-dev "${remedy}. ${only_library}")
find_package(Iconv QUIET)
dg_dissipation_require(Iconv_FOUND iconv libc6-dev "${remedy}. ${only_library}")

find_path(FFTW_MPI_INCLUDE_DIR fftw3-mpi.h)
find_library(FFTW_MPI_LIBRARY fftw3_mpi)
find_library(FFTW_LIBRARY fftw3)
foreach(part FFTW_MPI_INCLUDE_DIR FFTW_MPI_LIBRARY FFTW_LIBRARY)
  dg_dissipation_require(${part} "FFTW with MPI" libfftw3-mpi-dev "${remedy}. ${only_library}")
endforeach()

if(NOT CMAKE_SYSTEM_NAME STREQUAL "Linux")
  message(FATAL_ERROR "The applications need Linux. ${only_library}.")
endif()

include(CheckCXXSourceCompiles)
set(CMAKE_REQUIRED_QUIET ON)
set(CMAKE_REQUIRED_FLAGS -std=c++17)
check_cxx_source_compiles([[
  #include <charconv>
  int main() { char text[32]; return std::to_chars(text, text + 32, 0.1).ptr == text; }
  ]] DG_DISSIPATION_HAS_TO_CHARS)
unset(CMAKE_REQUIRED_FLAGS)
unset(CMAKE_REQUIRED_QUIET)
if(NOT DG_DISSIPATION_HAS_TO_CHARS)
  message(FATAL_ERROR "The applications need std::to_chars() for a double, as GCC has from "
                      "version 11 on. ${only_library}.")
endif()

# Two MPI libraries in one program crash at the first transform.
function(dg_dissipation_find_mpi_of library result)
  execute_process(COMMAND ldd ${library} OUTPUT_VARIABLE loaded ERROR_QUIET)
  string(REGEX MATCH "libmpi(ch)?[.]so[.0-9]* => ([^ ]+)" match "${loaded}")
  set(${result} "" PARENT_SCOPE)
  if(match)
    get_filename_component(path ${CMAKE_MATCH_2} REALPATH)
    set(${result} ${path} PARENT_SCOPE)
  endif()
endfunction()

dg_dissipation_find_mpi_of(${FFTW_MPI_LIBRARY} mpi_of_fftw)
include(${DEAL_II_TARGET_CONFIG})
list(GET DEAL_II_BUILD_TYPES -1 flavor)
get_target_property(deal_ii_library ${DEAL_II_TARGET_${flavor}} LOCATION)
dg_dissipation_find_mpi_of(${deal_ii_library} mpi_of_deal_ii)
if(mpi_of_fftw AND mpi_of_deal_ii AND NOT mpi_of_fftw STREQUAL mpi_of_deal_ii)
  message(FATAL_ERROR "${FFTW_MPI_LIBRARY} uses ${mpi_of_fftw}, but deal.II uses ${mpi_of_deal_ii}. "
                      "Set FFTW_MPI_LIBRARY to an FFTW on deal.II's MPI. ${only_library}.")
endif()
