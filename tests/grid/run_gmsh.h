#ifndef dg_dissipation_tests_grid_run_gmsh_h
#define dg_dissipation_tests_grid_run_gmsh_h

#include <string>

namespace DGDissipation::test_meshes
{
  /// The file that Gmsh saves for a script in this folder, with the given command-line options.
  std::string
  run_gmsh(const std::string &script, unsigned int dim, const std::string &options);

  /// The options for elements of the order @p order. Incomplete ones have nodes on edges only.
  std::string
  order_options(unsigned int order, bool is_complete);
} // namespace DGDissipation::test_meshes

#endif
