# Installs the library as the CMake package DGDissipation, and sets up CPack and the API reference.

include(CMakePackageConfigHelpers)
set(package_directory ${CMAKE_INSTALL_LIBDIR}/cmake/DGDissipation)

install(TARGETS dg_dissipation EXPORT DGDissipationTargets)
install(EXPORT DGDissipationTargets NAMESPACE DGDissipation:: DESTINATION ${package_directory})
install(DIRECTORY include/dg_dissipation TYPE INCLUDE)
install(DIRECTORY applications/adaptive_sip applications/energy_budget
  DESTINATION ${CMAKE_INSTALL_DOCDIR})

configure_package_config_file(cmake/DGDissipationConfig.cmake.in DGDissipationConfig.cmake
  INSTALL_DESTINATION ${package_directory})
write_basic_package_version_file(DGDissipationConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES
  ${PROJECT_BINARY_DIR}/DGDissipationConfig.cmake
  ${PROJECT_BINARY_DIR}/DGDissipationConfigVersion.cmake
  cmake/deal_ii_interface.cmake
  DESTINATION ${package_directory})

include(cmake/plot_command.cmake)

if(NOT is_top_level)
  return()
endif()

set(CPACK_GENERATOR TGZ)
set(CPACK_PACKAGE_VENDOR ${PROJECT_NAME})
set(CPACK_PACKAGE_CONTACT "The ${PROJECT_NAME} project")
set(CPACK_PACKAGE_DESCRIPTION "${PROJECT_DESCRIPTION}")
set(CPACK_DEBIAN_PACKAGE_DEPENDS libdeal.ii-dev)
set(CPACK_SOURCE_GENERATOR TGZ)
set(CPACK_SOURCE_IGNORE_FILES "/[.]git/" "^${PROJECT_BINARY_DIR}/" "^${PROJECT_SOURCE_DIR}/results/")
set(CPACK_VERBATIM_VARIABLES ON)

# A package must run on any processor, so CPack takes it from a second build without wide vectors.
if(wide_instructions AND DG_DISSIPATION_APPLICATIONS)
  set(portable_build ${PROJECT_BINARY_DIR}/portable)
  configure_file(cmake/build_portable.cmake.in build_portable.cmake @ONLY)
  set(CPACK_INSTALL_SCRIPTS ${PROJECT_BINARY_DIR}/build_portable.cmake)
  set(CPACK_INSTALL_CMAKE_PROJECTS "${portable_build};${PROJECT_NAME};ALL;/")
endif()
include(CPack)

find_package(Doxygen QUIET)
if(DOXYGEN_FOUND)
  set(DOXYGEN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/reference)
  set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
  set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
  set(DOXYGEN_EXCLUDE_SYMBOLS DGDissipation::internal)
  set(DOXYGEN_HAVE_DOT NO)
  set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
  set(DOXYGEN_QUIET YES)
  set(DOXYGEN_USE_MATHJAX YES)
  set(DOXYGEN_WARN_AS_ERROR FAIL_ON_WARNINGS)
  set(DOXYGEN_USE_MDFILE_AS_MAINPAGE ${PROJECT_SOURCE_DIR}/doc/api.md)
  doxygen_add_docs(reference ${PROJECT_SOURCE_DIR}/include ${DOXYGEN_USE_MDFILE_AS_MAINPAGE}
    COMMENT "Writing the API reference")
endif()
