#include <filesystem>
#include <map>

#include "grid/mesh_size.h"
#include "mesh_checks.h"

namespace
{
  using namespace DGDissipation::test_meshes;

  std::string
  replaced(std::string text, const std::string &old_part, const std::string &new_part)
  {
    return text.replace(text.find(old_part), old_part.size(), new_part);
  }

  void
  mirror_cell(std::vector<unsigned int> &cell)
  {
    for (unsigned int v = 0; v < cell.size(); v += 2)
      std::swap(cell[v], cell[v + 1]);
  }

  /// Gives @p cell a copy of its vertex @p v, and returns that.
  std::array<double, 3> &
  detach_vertex(TestMesh &mesh, std::vector<unsigned int> &cell, const unsigned int v)
  {
    const std::array<double, 3> x = mesh.nodes[cell[v]];
    cell[v]                       = mesh.nodes.size();
    return mesh.nodes.emplace_back(x);
  }

  TEST(Meshes, FileWithRotatedCellsIsPeriodic)
  {
    const MeshFile file(TestMesh::unstructured(3, 2).rotate_cells().text());
    MeshSettings   settings = settings_for(file.name);

    const Measures periodic = measure<3>(settings);
    EXPECT_EQ(periodic.n_cells, 8 * 24);
    EXPECT_EQ(estimate_n_cells<3>(settings), 8 * 24);
    EXPECT_NEAR(periodic.volume, std::pow(two_pi, 3), 1e-10);
    EXPECT_EQ(periodic.wall_area, 0);

    settings.ends[1] = BoundaryKind::free_slip;
    EXPECT_NEAR(measure<3>(settings).wall_area, 2 * std::pow(two_pi, 2), 1e-10);
  }

  TEST(Meshes, PeriodicSidesMayBeCurvedAndRounded)
  {
    TestMesh mesh = TestMesh::lattice(2, 5);
    for (auto &x : mesh.nodes)
      x = {{x[0] + 0.3 * std::sin(x[1]), x[1] + 0.2 * std::cos(x[0]) + 1e-8 * x[0], 0}};
    const MeshFile file(mesh.text());

    const Measures measures = measure<2>(settings_for(file.name));
    EXPECT_NEAR(measures.volume, two_pi * two_pi, 1e-6);
    EXPECT_EQ(measures.wall_area, 0);
  }

  TEST(Meshes, ReadsVersion41WithClockwiseCells)
  {
    const MeshFile file("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
                        "$PhysicalNames\n1\n2 1 \"the fluid\"\n$EndPhysicalNames\n"
                        "$Nodes\n2 6 1 60\n"
                        "0 1 0 4\n1\n2\n3\n4\n0 0 0\n3 0 0\n3 1 0\n0 1 0\n"
                        "1 1 1 2\n50\n60\n1 0 0 0.3\n1 1 0 0.3\n$EndNodes\n"
                        "$Elements\n2 3 1 3\n1 1 1 1\n1 1 50\n"
                        "2 1 3 2\n2 1 4 60 50\n3 50 60 3 2\n$EndElements\n");

    const Measures measures = measure<2>(settings_for(file.name));
    EXPECT_NEAR(measures.volume, 3, 1e-13);
    EXPECT_NEAR(measures.volume_ratio, 2, 1e-13);
  }

  TEST(Meshes, CellsMayHaveMixedOrientation)
  {
    for (const unsigned int dim : {2, 3})
      {
        TestMesh mesh = TestMesh::unstructured(dim, 2).rotate_cells();
        for (unsigned int c = 0; c < mesh.cells.size(); c += 3)
          mirror_cell(mesh.cells[c]);
        const MeshFile file(mesh.text());

        const Measures measures = (dim == 2 ? measure<2> : measure<3>)(settings_for(file.name));
        EXPECT_EQ(measures.n_cells, mesh.cells.size());
        EXPECT_NEAR(measures.volume, std::pow(two_pi, dim), 1e-10);
        EXPECT_EQ(measures.wall_area, 0);
      }
  }

  TEST(Meshes, CommentsAndEncodingsChangeNothing)
  {
    const std::string plain = TestMesh::lattice(2, 2).text();

    std::string utf_16 = "\xFF\xFE", carriage_returns = plain;
    for (const char c : plain)
      utf_16 += c == '\n' ? std::string("\r\0\n\0", 4) : std::string{c, '\0'};
    std::replace(carriage_returns.begin(), carriage_returns.end(), '\n', '\r');

    const std::vector<std::string> texts{
      "$Comments\n$MeshFormat and $Nodes follow\n$EndComments\n" + plain,
      replaced(plain, "$Elements", "$Notes\n$Elements\n7\n$EndNotes\n$Elements"),
      replaced(plain, "$Nodes", "$Unfinished\ntext\n$Nodes"),
      "// no $Nodes yet\n" + replaced(plain, "1 0 0 0", "# the origin\n1 +0 0 0 # here"),
      plain + "$NodeData\n1\n\"u\"\n$EndNodeData\n" + plain,
      "\xEF\xBB\xBF" + plain,
      utf_16,
      carriage_returns};
    for (const std::string &text : texts)
      {
        const MeshFile file(text);
        const Measures measures = measure<2>(settings_for(file.name));
        EXPECT_EQ(measures.n_cells, 4) << text;
        EXPECT_NEAR(measures.volume, two_pi * two_pi, 1e-12) << text;
      }
  }

  TEST(Meshes, BinaryFileMayComeFromAnotherMachine)
  {
    // Version 4.1 of a 3 x 2 rectangle, big-endian and with a size_t of four bytes.
    const auto integers = [](const std::vector<char> &values) {
      std::string bytes;
      for (const char value : values)
        bytes += std::string{0, 0, 0, value};
      return bytes;
    };
    const std::string zero(8, '\0'), two = '\x40' + zero.substr(1),
                                     three = "\x40\x08" + zero.substr(2);
    const MeshFile file("$MeshFormat\n4.1 1 4\n" + integers({1}) + "\n$EndMeshFormat\n$Nodes\n" +
                        integers({1, 4, 1, 4, 2, 1, 0, 4, 1, 2, 3, 4}) + zero + zero + zero +
                        three + zero + zero + three + two + zero + zero + two + zero +
                        "\n$EndNodes\n$Elements\n" +
                        integers({1, 1, 1, 1, 2, 1, 3, 1, 1, 1, 2, 3, 4}) + "\n$EndElements\n");
    EXPECT_NEAR(measure<2>(settings_for(file.name)).volume, 6, 1e-13);
  }

  TEST(Meshes, FileIsReadOnceByTheFirstRank)
  {
    MeshSettings settings;
    {
      const MeshFile file(TestMesh::lattice(2, 3).text());
      settings.file = Utilities::MPI::this_mpi_process(MPI_COMM_WORLD) == 0 ? file.name : "unseen";
      EXPECT_EQ(estimate_n_cells<2>(settings), 9);
    }
    EXPECT_EQ(measure<2>(MeshSettings(settings)).n_cells, 9);
    expect_refusal<3>(settings, "does not exist");
  }

  TEST(Meshes, ExtentIsThePeriodOrTheDistanceOfTheWalls)
  {
    TestMesh mesh = TestMesh::lattice(2, 4);
    for (auto &x : mesh.nodes)
      x = {{x[0] + 0.3 * std::sin(x[1]), 1 + x[1] / 2, 0}};
    const MeshFile file(mesh.text());
    MeshSettings   settings = settings_for(file.name);
    settings.ends[1]        = BoundaryKind::free_slip;

    const auto extent = domain_extent<2>(settings);
    EXPECT_NEAR(extent[0].length, two_pi, 1e-14);
    EXPECT_NEAR(extent[1].length, numbers::PI, 1e-14);
    EXPECT_EQ(extent[1].start, 1);
  }

  TEST(Meshes, UnconnectedPartsAreRefused)
  {
    // Two layers that are each periodic along x and y.
    TestMesh                             mesh = TestMesh::lattice(3, 2);
    std::map<unsigned int, unsigned int> copies;
    for (unsigned int c = 4; c < 8; ++c)
      for (unsigned int v = 0; v < 4; ++v)
        if (const auto [copy, is_new] = copies.emplace(mesh.cells[c][v], mesh.nodes.size()); is_new)
          detach_vertex(mesh, mesh.cells[c], v);
        else
          mesh.cells[c][v] = copy->second;
    expect_file_refusal<3>(
      mesh.text(),
      "18 coincident, unmerged nodes between (0 0 3.14159) and (6.28319 6.28319 3.14159)");

    // Two meshes of the same box between walls leave no face without a boundary.
    mesh                 = TestMesh::lattice(2, 1);
    const TestMesh finer = TestMesh::lattice(2, 2);
    mesh.nodes.insert(mesh.nodes.end(), finer.nodes.begin(), finer.nodes.end());
    for (const auto &cell : finer.cells)
      for (unsigned int &v : mesh.cells.emplace_back(cell))
        v += 4;
    const MeshFile file(mesh.text());
    MeshSettings   settings = settings_for(file.name);
    settings.ends.fill(BoundaryKind::free_slip);
    expect_refusal<2>(settings, "8 coincident, unmerged nodes");
  }

  TEST(Meshes, BadGeometryIsRefused)
  {
    const auto expect = [](const std::string &cause, const auto &damage) {
      for (const unsigned int dim : {2, 3})
        {
          TestMesh mesh = TestMesh::lattice(dim, 3);
          damage(mesh);
          (dim == 2 ? expect_file_refusal<2> : expect_file_refusal<3>)(mesh.text(), cause);
        }
    };
    expect("inverted", [](TestMesh &mesh) { mesh.nodes[mesh.cells[0].back()][0] += 3; });
    expect("inverted", [](TestMesh &mesh) { std::swap(mesh.cells[4][0], mesh.cells[4][1]); });
    // The middle layer of cells is inside out as a whole.
    expect("on the same side", [](TestMesh &mesh) {
      for (auto &x : mesh.nodes)
        if (x[0] > 1 && x[0] < 5)
          x[0] = two_pi - x[0];
    });
    expect("do not match along x", [](TestMesh &mesh) { mesh.nodes[mesh.cells[0][2]][1] += 0.1; });
    expect("More than two cells", [](TestMesh &mesh) {
      detach_vertex(mesh, mesh.cells.emplace_back(std::vector(mesh.cells[4])), 0)[0] += 0.1;
    });
    expect("2 coincident, unmerged nodes at (2.0944 2.0944",
           [](TestMesh &mesh) { detach_vertex(mesh, mesh.cells[4], 0); });
    expect("a gap",
           [](TestMesh &mesh) { mesh.cells.erase(mesh.cells.begin() + mesh.cells.size() / 2); });
  }

  TEST(Meshes, BadFilesAreRefused)
  {
    const std::string square = TestMesh::lattice(2, 1).text();
    const std::string cube   = TestMesh::lattice(3, 1).text();

    expect_file_refusal<3>(replaced(cube, "1 5 2 0 1", "1 4 2 0 1"), "tetrahedra");
    expect_file_refusal<3>(replaced(cube, "1 5 2 0 1", "1 6 2 0 1"), "prisms");
    expect_file_refusal<3>(replaced(cube, "1 5 2 0 1", "1 11 2 0 1"), "tetrahedra");
    expect_file_refusal<3>(replaced(cube, "1 5 2 0 1", "1 35 2 0 1"), "type 35");
    expect_file_refusal<2>(replaced(square, "1 3 2 0 1", "1 2 2 0 1"), "triangles");
    expect_file_refusal<2>(cube, "dimension is set to 2");
    expect_file_refusal<3>(square, "dimension is set to 3");
    expect_file_refusal<2>(replaced(square, "1 0 0 0", "1 0 0 1"), "one plane");

    expect_file_refusal<3>("", "is empty");
    expect_file_refusal<3>("solid cube", "not a Gmsh file");
    expect_file_refusal<3>("Point(1) = {0, 0, 0};", ".geo script");
    expect_file_refusal<3>(replaced(cube, "2.2 0", "2.2 1"), "no binary 1");
    expect_file_refusal<3>(replaced(cube, "1 0 0 0", "1 0 0 0,5"), "line 6");
    expect_file_refusal<3>(replaced(cube, "2.2 0", "3.0 0"), "versions");
    expect_file_refusal<3>(replaced(cube, "1 0 0 0", "1 nan 0 0"), "line 6");
    expect_file_refusal<3>(replaced(cube, "1 0 0 0", "9 0 0 0"), "node 1 is not defined");
    expect_file_refusal<3>(replaced(cube, "1 0 0 0", "2 0 0 0"), "twice");
    expect_file_refusal<3>(replaced(cube, "$Nodes\n8", "$Nodes\n99999999999999"), "malformed");
    for (std::size_t length = 12; length + 1 < cube.size(); length += 13)
      expect_file_refusal<3>(cube.substr(0, length), "");

    expect_refusal<3>(settings_for("no such file.msh"), "does not exist");
    expect_refusal<3>(settings_for("."), "not a regular file");

    const MeshFile huge(cube);
    std::filesystem::resize_file(huge.name, 300U << 20);
    expect_refusal<3>(settings_for(huge.name), "larger than");
  }
} // namespace
