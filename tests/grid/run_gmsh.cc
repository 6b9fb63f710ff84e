#include "run_gmsh.h"

#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <iterator>
#include <stdexcept>

namespace DGDissipation::test_meshes
{
  std::string
  run_gmsh(const std::string &script, const unsigned int dim, const std::string &options)
  {
    const std::string name    = "gmsh-" + std::to_string(getpid()) + ".msh";
    const std::string command = "gmsh -v 1 -" + std::to_string(dim) + " -setnumber dim " +
                                std::to_string(dim) + " '" DG_DISSIPATION_GEO_FOLDER "/" + script +
                                "' " + options + " -o " + name;
    if (std::system(command.c_str()) != 0)
      throw std::runtime_error("This command failed: " + command);

    std::ifstream file(name, std::ios::binary);
    std::string   contents(std::istreambuf_iterator<char>(file), {});
    std::remove(name.c_str());
    return contents;
  }

  std::string
  order_options(const unsigned int order, const bool is_complete)
  {
    return " -order " + std::to_string(order) +
           (is_complete ? "" : " -string 'Mesh.SecondOrderIncomplete = 1;'");
  }
} // namespace DGDissipation::test_meshes
