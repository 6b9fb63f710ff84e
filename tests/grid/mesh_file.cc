#include "mesh_file.h"

#include <mpi.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <map>
#include <numeric>
#include <random>
#include <sstream>

namespace DGDissipation::test_meshes
{
  namespace
  {
    /// The centers of edges, triangles and tetrahedra are multiples of a twelfth of a cell.
    constexpr unsigned int steps_per_cell = 12;

    using LatticePoint = std::array<unsigned int, 3>;
    using LatticeCell  = std::vector<LatticePoint>;

    /// Calls @p fill with the lowest corner of each cube, and joins the cells that it returns.
    template <typename Fill>
    TestMesh
    fill_cubes(const unsigned int dim, const unsigned int n, const Fill &fill)
    {
      TestMesh                             mesh{dim, {}, {}};
      std::map<LatticePoint, unsigned int> numbers;
      const double                         step = 2 * M_PI / (n * steps_per_cell);
      for (unsigned int cube = 0; cube < std::pow(n, dim); ++cube)
        for (const LatticeCell &cell : fill(LatticePoint{{cube % n * steps_per_cell,
                                                          cube / n % n * steps_per_cell,
                                                          cube / n / n * steps_per_cell}}))
          {
            mesh.cells.emplace_back();
            for (const LatticePoint &x : cell)
              {
                if (numbers.emplace(x, mesh.nodes.size()).second)
                  mesh.nodes.push_back({{x[0] * step, x[1] * step, x[2] * step}});
                mesh.cells.back().push_back(numbers[x]);
              }
          }
      return mesh;
    }

    /// The part of a simplex at its first corner.
    LatticeCell
    corner_cell(const LatticeCell &simplex)
    {
      const unsigned int dim = simplex.size() - 1;
      LatticeCell        cell(1U << dim, simplex[0]);
      for (unsigned int v = 0; v < cell.size(); ++v)
        for (unsigned int i = 0; i < dim; ++i)
          {
            unsigned int n_corners = 1;
            for (unsigned int d = 0; d < dim; ++d)
              if ((v >> d) % 2 == 1)
                {
                  cell[v][i] += simplex[d + 1][i];
                  ++n_corners;
                }
            cell[v][i] /= n_corners;
          }
      return cell;
    }

    bool
    is_left_handed(const LatticeCell &simplex)
    {
      const auto edge = [&](const unsigned int e, const unsigned int i) {
        return e + 1 < simplex.size() ? double(simplex[e + 1][i % 3]) - simplex[0][i % 3] :
                                        double(i % 3 == 2);
      };
      double determinant = 0;
      for (unsigned int i = 0; i < 3; ++i)
        determinant +=
          edge(0, i) * (edge(1, i + 1) * edge(2, i + 2) - edge(1, i + 2) * edge(2, i + 1));
      return determinant < 0;
    }

    int
    world_rank()
    {
      int rank = 0;
      MPI_Comm_rank(MPI_COMM_WORLD, &rank);
      return rank;
    }
  } // namespace

  TestMesh
  TestMesh::lattice(const unsigned int dim, const unsigned int n)
  {
    return fill_cubes(dim, n, [dim](const LatticePoint &corner) {
      LatticeCell cell(1U << dim, corner);
      for (unsigned int v = 0; v < cell.size(); ++v)
        for (unsigned int d = 0; d < dim; ++d)
          cell[v][d] += (v >> d) % 2 * steps_per_cell;
      return std::vector<LatticeCell>{cell};
    });
  }

  TestMesh
  TestMesh::unstructured(const unsigned int dim, const unsigned int n)
  {
    return fill_cubes(dim, n, [dim](const LatticePoint &corner) {
      std::vector<LatticeCell>  cells;
      std::vector<unsigned int> axes(dim);
      std::iota(axes.begin(), axes.end(), 0);
      do
        {
          // Each path along the edges of a cube to its far corner spans one simplex.
          LatticeCell simplex{corner};
          for (const unsigned int d : axes)
            simplex.emplace_back(LatticePoint(simplex.back()))[d] += steps_per_cell;

          for (unsigned int first = 0; first <= dim; ++first)
            {
              LatticeCell turned = simplex;
              std::swap(turned[0], turned[first]);
              if (is_left_handed(turned))
                std::swap(turned[1], turned[2]);
              cells.push_back(corner_cell(turned));
            }
      } while (std::next_permutation(axes.begin(), axes.end()));
      return cells;
    });
  }

  TestMesh &
  TestMesh::rotate_cells()
  {
    std::mt19937 random;
    for (auto &cell : cells)
      for (unsigned int n_turns = random() % 8; n_turns > 0; --n_turns)
        {
          // A quarter turn in the plane of the axes a and b.
          const unsigned int a        = random() % dim;
          const unsigned int b        = (a + 1) % dim;
          const auto         original = cell;
          for (unsigned int v = 0; v < cell.size(); ++v)
            cell[v] = original[v ^ (1U << ((v >> a) % 2 == (v >> b) % 2 ? a : b))];
        }
    return *this;
  }

  std::string
  TestMesh::text() const
  {
    std::ostringstream out;
    out.precision(16);
    out << "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n" << nodes.size() << '\n';
    for (unsigned int i = 0; i < nodes.size(); ++i)
      out << i + 1 << ' ' << nodes[i][0] << ' ' << nodes[i][1] << ' ' << nodes[i][2] << '\n';

    out << "$EndNodes\n$Elements\n" << cells.size() << '\n';
    for (unsigned int i = 0; i < cells.size(); ++i)
      {
        out << i + 1 << (dim == 2 ? " 3" : " 5") << " 2 0 1";
        for (const unsigned int v : {0, 1, 3, 2, 4, 5, 7, 6})
          if (v < cells[i].size())
            out << ' ' << cells[i][v] + 1;
        out << '\n';
      }
    out << "$EndElements\n";
    return out.str();
  }

  MeshFile::MeshFile(const std::string &text)
  {
    static unsigned int n_files = 0;

    int process = getpid();
    MPI_Bcast(&process, 1, MPI_INT, 0, MPI_COMM_WORLD);
    name = "mesh " + std::to_string(process) + "-" + std::to_string(n_files++) + ".msh";
    if (world_rank() == 0)
      std::ofstream(name) << text;
    MPI_Barrier(MPI_COMM_WORLD);
  }

  MeshFile::~MeshFile()
  {
    MPI_Barrier(MPI_COMM_WORLD);
    if (world_rank() == 0)
      std::remove(name.c_str());
  }
} // namespace DGDissipation::test_meshes
