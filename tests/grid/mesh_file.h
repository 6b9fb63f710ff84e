#ifndef dg_dissipation_tests_grid_mesh_file_h
#define dg_dissipation_tests_grid_mesh_file_h

#include <array>
#include <string>
#include <vector>

namespace DGDissipation::test_meshes
{
  /// A mesh of the box [0, 2 pi]^dim, which tests can damage before they write it.
  struct TestMesh
  {
    unsigned int                       dim = 0;
    std::vector<std::array<double, 3>> nodes;

    /// Indices into #nodes, in lexicographic order.
    std::vector<std::vector<unsigned int>> cells;

    /// n^dim equal cells.
    static TestMesh
    lattice(unsigned int dim, unsigned int n);

    /**
     * The lattice, cut into simplices and those into dim + 1 cells each. No numbering of this mesh
     * has all its faces in the standard orientation.
     */
    static TestMesh
    unstructured(unsigned int dim, unsigned int n);

    /// Rotates the numbering of each cell at random.
    TestMesh &
    rotate_cells();

    /// The text of a Gmsh file of version 2.2.
    std::string
    text() const;
  };

  /// A file that all ranks can read while the object lives. Collective.
  class MeshFile
  {
  public:
    explicit MeshFile(const std::string &text);

    MeshFile(const MeshFile &) = delete;

    MeshFile &
    operator=(const MeshFile &) = delete;

    ~MeshFile();

    std::string name;
  };
} // namespace DGDissipation::test_meshes

#endif
