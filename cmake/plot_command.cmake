# Installs taylor_green_plot and its Python package, which need nothing compiled.

install(PROGRAMS "${CMAKE_CURRENT_LIST_DIR}/../scripts/plot" TYPE BIN RENAME taylor_green_plot)

# The command looks for the package relative to itself.
get_filename_component(above_programs "${CMAKE_INSTALL_BINDIR}" DIRECTORY)
string(JOIN / python_directory ${above_programs} share/DGDissipation/python)
install(DIRECTORY "${CMAKE_CURRENT_LIST_DIR}/../python/" DESTINATION "${python_directory}"
  FILES_MATCHING PATTERN "*.py" PATTERN "__pycache__" EXCLUDE)
