#include "grid/mesh_loading.h"

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <memory>
#include <utility>
#include <variant>

#include "base/errors.h"
#include "grid/boundary_matching.h"
#include "grid/cell_orientation.h"
#include "grid/cell_shapes.h"
#include "grid/gmsh_reader.h"

namespace DGDissipation::internal
{
  /// A mesh with the key_of() its settings.
  struct LoadedMeshFile
  {
    std::vector<std::string>                   key;
    std::variant<CoarseMesh<2>, CoarseMesh<3>> mesh;
  };

  namespace
  {
    /// Every rank stores the whole coarse mesh. A file of this size has about two million cells.
    constexpr std::uintmax_t max_file_megabytes = 256;

    std::string
    read_contents(const std::string &name)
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
      if (size == 0)
        throw InputError("It is empty.");
      if (size > (max_file_megabytes << 20))
        throw InputError("It is larger than " + std::to_string(max_file_megabytes) +
                         " MB. Use a coarser mesh and refine it.");

      std::string text(size, '\0');
      if (!file.read(text.data(), text.size()))
        throw InputError("It cannot be read.");
      return text;
    }

    /// All that make_coarse_mesh() depends on.
    std::vector<std::string>
    key_of(const MeshSettings &settings)
    {
      std::vector<std::string> key{settings.file, settings.has_chosen_ends ? "chosen" : ""};
      for (const BoundaryKind kind : settings.ends)
        key.emplace_back(kind == BoundaryKind::periodic ? "periodic" : "");
      for (const Boundary &boundary : settings.boundaries)
        key.push_back(boundary.name);
      return key;
    }

    /// The contents of a file, or the first rank's error, on all ranks.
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
            text = read_contents(name);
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
  } // namespace

  template <int dim>
  CoarseMesh<dim>
  make_coarse_mesh(std::string contents, const MeshSettings &settings)
  {
    CoarseMesh<dim> mesh = parse_gmsh<dim>(std::move(contents));
    prepare_cell_shapes(mesh);
    match_boundary_faces(mesh, settings);
    orient_cells(mesh);
    return mesh;
  }

  template <int dim>
  const CoarseMesh<dim> &
  load_coarse_mesh(const MeshSettings &settings, const MPI_Comm communicator)
  {
    std::shared_ptr<const LoadedMeshFile> &loaded = settings.loaded_file;
    if (!loaded || loaded->key != key_of(settings) ||
        !std::holds_alternative<CoarseMesh<dim>>(loaded->mesh))
      try
        {
          // All ranks check the same bytes, so they come to the same error.
          loaded = std::make_shared<LoadedMeshFile>(LoadedMeshFile{
            key_of(settings),
            make_coarse_mesh<dim>(read_and_broadcast(settings.file, communicator), settings)});
        }
      catch (const InputError &error)
        {
          throw InputError("The mesh file \"" + settings.file + "\" cannot be used. " +
                           error.what());
        }
    return std::get<CoarseMesh<dim>>(loaded->mesh);
  }

  template CoarseMesh<2>
  make_coarse_mesh(std::string, const MeshSettings &);
  template CoarseMesh<3>
  make_coarse_mesh(std::string, const MeshSettings &);
  template const CoarseMesh<2> &
  load_coarse_mesh(const MeshSettings &, MPI_Comm);
  template const CoarseMesh<3> &
  load_coarse_mesh(const MeshSettings &, MPI_Comm);
} // namespace DGDissipation::internal
