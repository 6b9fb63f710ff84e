#include "grid/coarse_mesh.h"

#include <deal.II/base/geometry_info.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "base/errors.h"
#include "grid/boundary_matching.h"
#include "grid/cell_orientation.h"
#include "grid/gmsh_reader.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// Every rank stores the whole coarse mesh. A file of this size has about two million cells.
    constexpr std::uintmax_t max_file_megabytes = 256;

    std::string
    read_text(const std::string &name)
    {
      std::error_code error;
      if (!std::filesystem::exists(name, error))
        throw InputError(error ? error.message() + "." : "It does not exist.");
      if (!std::filesystem::is_regular_file(name, error))
        throw InputError("It is not a regular file.");

      std::ifstream        file(name, std::ios::binary);
      const std::uintmax_t size = std::filesystem::file_size(name, error);
      if (!file || error)
        throw InputError("It cannot be opened for reading.");
      if (size > (max_file_megabytes << 20))
        throw InputError("It is larger than " + std::to_string(max_file_megabytes) +
                         " MB. Use a coarser mesh and refine it.");

      std::string text(size, '\0');
      if (!file.read(text.data(), text.size()))
        throw InputError("It cannot be read.");
      return text;
    }

    /// The text of a file, or the first rank's error, on all ranks.
    std::string
    read_and_broadcast(const std::string &name, const MPI_Comm communicator)
    {
      std::string text;
      int         failed = 0;
      int         rank   = 0;
      MPI_Comm_rank(communicator, &rank);
      if (rank == 0)
        try
          {
            text = read_text(name);
          }
        catch (const InputError &error)
          {
            text   = error.what();
            failed = 1;
          }

      int size = text.size();
      MPI_Bcast(&failed, 1, MPI_INT, 0, communicator);
      MPI_Bcast(&size, 1, MPI_INT, 0, communicator);
      text.resize(size);
      MPI_Bcast(text.data(), size, MPI_CHAR, 0, communicator);
      if (failed != 0)
        throw InputError(text);
      return text;
    }

    /**
     * Whether the Jacobian determinant is positive on a lattice of 4^dim points. The corners alone
     * do not decide this for a hexahedron.
     */
    template <int dim>
    bool
    is_valid(const CoarseMesh<dim> &mesh, const typename CoarseMesh<dim>::Cell &cell)
    {
      for (unsigned int q = 0; q < (1U << (2 * dim)); ++q)
        {
          Point<dim> x;
          for (unsigned int d = 0; d < dim; ++d)
            x[d] = ((q >> (2 * d)) % 4) / 3.;

          Tensor<2, dim> jacobian;
          for (unsigned int v = 0; v < cell.size(); ++v)
            jacobian += outer_product(mesh.vertices[cell[v]] - mesh.vertices[cell[0]],
                                      GeometryInfo<dim>::d_linear_shape_function_gradient(x, v));
          if (!(determinant(jacobian) > 1e-12 * std::pow(jacobian.norm(), dim)))
            return false;
        }
      return true;
    }

    template <int dim>
    void
    check_cell_shapes(CoarseMesh<dim> &mesh)
    {
      const auto valid = [&](const auto &cell) {
        return is_valid(mesh, cell);
      };

      // Gmsh numbers all quadrilaterals clockwise if the boundary of the surface runs that way.
      if (dim == 2 && std::none_of(mesh.cells.begin(), mesh.cells.end(), valid))
        for (auto &cell : mesh.cells)
          CoarseMesh<dim>::mirror(cell, 0);

      const auto bad = std::find_if_not(mesh.cells.begin(), mesh.cells.end(), valid);
      if (bad != mesh.cells.end())
        {
          Point<dim> center;
          for (const unsigned int v : *bad)
            center += mesh.vertices[v] / double(bad->size());

          std::ostringstream message;
          message << "The cell at (" << center
                  << ") is inverted or degenerate: its Jacobian determinant is not positive.";
          throw InputError(message.str());
        }
    }
  } // namespace

  template <int dim>
  typename CoarseMesh<dim>::Face
  CoarseMesh<dim>::face(const Cell &cell, const unsigned int face_no)
  {
    Face vertices{};
    for (unsigned int v = 0; v < vertices.size(); ++v)
      vertices[v] = cell[GeometryInfo<dim>::face_to_cell_vertices(face_no, v)];
    std::sort(vertices.begin(), vertices.end());
    return vertices;
  }

  template <int dim>
  void
  CoarseMesh<dim>::mirror(Cell &cell, const unsigned int axis)
  {
    const Cell original = cell;
    for (unsigned int v = 0; v < cell.size(); ++v)
      cell[v] = original[v ^ (1U << axis)];
  }

  template <int dim>
  CoarseMesh<dim>
  load_coarse_mesh(const MeshSettings &settings, const MPI_Comm communicator)
  {
    try
      {
        CoarseMesh<dim> mesh = parse_gmsh<dim>(read_and_broadcast(settings.file, communicator));
        check_cell_shapes(mesh);
        match_boundary_faces(mesh, settings.periodic);
        orient_cells(mesh);
        return mesh;
      }
    catch (const InputError &error)
      {
        throw InputError("The mesh file \"" + settings.file + "\" cannot be used. " + error.what());
      }
  }

  template struct CoarseMesh<2>;
  template struct CoarseMesh<3>;
  template CoarseMesh<2>
  load_coarse_mesh(const MeshSettings &, MPI_Comm);
  template CoarseMesh<3>
  load_coarse_mesh(const MeshSettings &, MPI_Comm);
} // namespace DGDissipation::internal
