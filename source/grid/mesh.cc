#include "grid/mesh.h"

#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_generator.h>
#include <deal.II/grid/grid_tools.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "base/errors.h"
#include "grid/box_map.h"
#include "grid/curved_mapping.h"
#include "grid/mesh_loading.h"
#include "grid/mesh_size.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    template <int dim>
    double
    n_box_cells(const MeshSettings &settings)
    {
      double n_cells = 1;
      for (unsigned int d = 0; d < dim; ++d)
        n_cells *= settings.cells[d];
      return n_cells;
    }

    template <int dim>
    void
    check_box(const MeshSettings &settings)
    {
      std::vector<std::string> sides;
      for (unsigned int id = 0; id < 2 * dim; ++id)
        sides.push_back(side_name(id));
      for (const Boundary &boundary : settings.boundaries)
        if (std::count(sides.begin(), sides.end(), fold(boundary.name)) == 0)
          throw InputError("The box has no boundary " + quote(boundary.name) + ". Its sides are " +
                           join(sides, ", ") + ".");


      for (unsigned int d = 0; d < dim; ++d)
        {
          if (settings.cells[d] == 0)
            throw InputError("The mesh needs at least one cell along each axis.");
          if (!std::isfinite(settings.lengths[d]) || settings.lengths[d] <= 0)
            throw InputError("The lengths of the box must be positive and finite.");
          check_stretching(settings.axis(d));

          const BoundaryKind lower = settings.kind_of_side(2 * d);
          if ((lower == BoundaryKind::periodic) !=
              (settings.kind_of_side(2 * d + 1) == BoundaryKind::periodic))
            throw InputError("The boundary " +
                             side_name(2 * d + (lower == BoundaryKind::periodic ? 0 : 1)) +
                             " has no type. The opposite side has one, so the axis is not "
                             "periodic. Set its entry in Boundaries, or walls in Mesh/Boundary.");
          // deal.II matches periodic vertices with an absolute tolerance of 1e-10.
          if (settings.axis(d).cell_size(0) < 1e-9)
            throw InputError("The cells are narrower than 1e-9. Choose a smaller unit of length.");
        }
      if (n_box_cells<dim>(settings) > std::numeric_limits<int>::max())
        throw InputError("The mesh has more cells than p4est can number.");
      if (!std::isfinite(settings.deformation))
        throw InputError("The deformation must be finite.");
    }

    /**
     * How many global refinements lead to the box. Every rank stores the whole coarse mesh, so it
     * should be small. But p4est keeps siblings on one rank, which would unbalance a tiny mesh.
     */
    template <int dim>
    unsigned int
    n_global_refinements(const MeshSettings &settings)
    {
      // Local refinement moves cells between ranks, which then rebuild them from the coarse mesh.
      if (n_box_cells<dim>(settings) < 64 ||
          (settings.is_graded() && settings.local_refinements > 0))
        return 0;

      unsigned int n = 0;
      while (std::all_of(settings.cells.begin(), settings.cells.begin() + dim, [n](const auto c) {
        return (c >> n) % 2 == 0;
      }))
        ++n;
      return n;
    }

    /// Joins the faces with the boundary ids 2 d and 2 d + 1 for each periodic axis d.
    template <int dim>
    void
    connect_periodic_faces(Triangulation<dim> &triangulation, const std::array<bool, 3> &periodic)
    {
      std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> pairs;
      for (unsigned int d = 0; d < dim; ++d)
        if (periodic[d])
          GridTools::collect_periodic_faces(triangulation, 2 * d, 2 * d + 1, d, pairs);
      if (!pairs.empty())
        triangulation.add_periodicity(pairs);
    }

    /// GridTools::transform() would put the corners of ghost cells on their artificial neighbors.
    template <int dim>
    void
    grade_box(Triangulation<dim> &triangulation, const MeshSettings &settings)
    {
      // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): the loop moves the originals.
      const std::vector<Point<dim>> uniform = triangulation.get_vertices();
      for (const auto &cell : triangulation.active_cell_iterators())
        for (const unsigned int v : cell->vertex_indices())
          for (unsigned int d = 0; d < dim; ++d)
            if (const Axis axis = settings.axis(d); axis.is_graded())
              cell->vertex(v)[d] =
                axis.coordinate(std::lround((uniform[cell->vertex_index(v)][d] - axis.start()) /
                                            axis.mean_cell_size()),
                                0);
    }

    template <int dim>
    void
    create_box(Triangulation<dim> &triangulation, const MeshSettings &settings)
    {
      check_box<dim>(settings);
      const unsigned int n_refinements = n_global_refinements<dim>(settings);

      std::vector<unsigned int> n_coarse_cells(dim);
      Point<dim>                origin, corner;
      for (unsigned int d = 0; d < dim; ++d)
        {
          n_coarse_cells[d] = settings.cells[d] >> n_refinements;
          origin[d]         = settings.origin[d];
          corner[d]         = origin[d] + settings.lengths[d];
        }
      GridGenerator::subdivided_hyper_rectangle(triangulation, n_coarse_cells, origin, corner);
      for (const auto &cell : triangulation.cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f))
            cell->face(f)->set_boundary_id(f);
      connect_periodic_faces(triangulation, settings.periodic());
      triangulation.refine_global(n_refinements);
      grade_box(triangulation, settings);
    }

    template <int dim>
    void
    create_from_file(Triangulation<dim>        &triangulation,
                     const CoarseMesh<dim>     &mesh,
                     const std::array<bool, 3> &periodic)
    {
      std::vector<CellData<dim>> cells(mesh.cells.size());
      for (unsigned int c = 0; c < cells.size(); ++c)
        std::copy(mesh.cells[c].begin(), mesh.cells[c].end(), cells[c].vertices.begin());
      triangulation.create_triangulation(mesh.vertices, cells, SubCellData());

      for (const auto &cell : triangulation.cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (cell->at_boundary(f))
            cell->face(f)->set_boundary_id(
              mesh.boundary_ids.at(mesh.sorted(mesh.face(mesh.cells[cell->index()], f))));
      connect_periodic_faces(triangulation, periodic);
    }

    Boundary
    boundary_of(const MeshSettings &settings, const types::boundary_id id)
    {
      if (id >= n_side_ids)
        return settings.boundaries[id - n_side_ids];
      const Boundary *named = settings.find_boundary(side_name(id));
      return named != nullptr ? *named : Boundary{side_name(id), settings.ends[id / 2]};
    }

    /// Refines until no periodic face has a hanging node, which BrokenSpace does not support.
    template <int dim>
    void
    match_periodic_levels(Triangulation<dim> &triangulation, const MPI_Comm communicator)
    {
      while (true)
        {
          unsigned int n_flags = 0;
          for (const auto &cell : triangulation.active_cell_iterators())
            for (const unsigned int f : cell->face_indices())
              if (cell->is_locally_owned() && cell->has_periodic_neighbor(f) &&
                  cell->periodic_neighbor(f)->has_children())
                {
                  cell->set_refine_flag();
                  ++n_flags;
                }
          if (Utilities::MPI::sum(n_flags, communicator) == 0)
            return;
          triangulation.execute_coarsening_and_refinement();
        }
    }

    /// @p curved gives the shape of the cells, unless they are straight.
    template <int dim>
    void
    refine_locally(Triangulation<dim>    &triangulation,
                   const CoarseMesh<dim> *curved,
                   const MeshSettings    &settings,
                   const MPI_Comm         communicator)
    {
      // The depth of a tree of p4est in three dimensions.
      constexpr unsigned int max_level       = 18;
      const unsigned int     max_refinements = max_level + 1 - triangulation.n_global_levels();
      if (settings.local_refinements > max_refinements)
        throw InputError("This mesh allows at most " + std::to_string(max_refinements) +
                         " local refinements.");


      const auto n_unrefined_cells = triangulation.n_global_active_cells();
      for (unsigned int i = 0; i < settings.local_refinements; ++i)
        {
          for (const auto &cell : triangulation.active_cell_iterators())
            if (cell->is_locally_owned() &&
                settings.is_in_refinement_region(curved != nullptr ? curved_center(*curved, cell) :
                                                                     cell->center()))
              cell->set_refine_flag();
          triangulation.execute_coarsening_and_refinement();
          match_periodic_levels(triangulation, communicator);
        }

      if (triangulation.n_global_active_cells() == n_unrefined_cells)
        throw InputError("The refinement region is positive at the center of no cell.");
    }
  } // namespace

  bool
  is_spanned(const std::array<double, 3> &direction, const Periods &periods)
  {
    // Gram and Schmidt's process, with the direction last.
    std::array<Tensor<1, 3>, 4> vectors;
    for (unsigned int i = 0; i < 4; ++i)
      {
        std::copy_n((i < 3 ? periods[i] : direction).begin(), 3, &vectors[i][0]);
        const double size = vectors[i].norm();
        for (unsigned int j = 0; j < i; ++j)
          vectors[i] -= (vectors[i] * vectors[j]) * vectors[j];
        vectors[i] *= vectors[i].norm() > 1e-6 * size ? 1 / vectors[i].norm() : 0;
      }
    return vectors[3].norm() == 0;
  }

  void
  check_held_direction(const std::array<double, 3> &direction,
                       const Periods               &periods,
                       const MeshSettings          &settings)
  {

    if (is_spanned(direction, periods))
      return;

    unsigned int d = 0;
    while (d < 2 && (direction[d] == 0 || periods[d][d] != 0))
      ++d;
    if (settings.mapping)
      throw InputError("the flow rate is held along " + describe_point(direction, 3) +
                       ", and the mapped box does not repeat itself in that direction. Give a bulk "
                       "velocity along a period, or drive a ring by Flow/Force.");
    throw InputError(
      replace_all("the flow rate is held along _, and the mesh has walls or open boundaries "
                  "there. Make _ periodic, or give a bulk velocity along another axis.",
                  "_",
                  {&"xyz"[d], 1}));
  }

  template <int dim>
  Mesh<dim>::Mesh(const MeshSettings &settings,
                  const unsigned int  mapping_degree,
                  MPI_Comm            communicator)
    : settings(settings)
    , triangulation(communicator)
  {
    const CoarseMesh<dim> *curved = nullptr;

    if (settings.file.empty())
      {
        create_box(triangulation, settings);
        periodic = settings.periodic();
        for (unsigned int d = 0; d < dim; ++d)
          volume *= settings.lengths[d];
      }
    else
      {
        if (settings.is_mapped() || settings.stretching != MeshSettings().stretching ||
            settings.origin != MeshSettings().origin)
          throw InputError("A mapping, deformation, stretching or origin applies to a box only, "
                           "not to a mesh file.");
        const CoarseMesh<dim> &coarse = load_coarse_mesh<dim>(settings, communicator);
        for (unsigned int d = 0; d < dim; ++d)
          periodic[d] = !coarse.periodic_images[d].empty();
        create_from_file(triangulation, coarse, periodic);
        volume = coarse.volume;
        if (coarse.order > 1)
          curved = &coarse;
      }

    for (const auto &cell : triangulation.cell_iterators_on_level(0))
      for (const unsigned int f : cell->face_indices())
        if (const types::boundary_id id = cell->face(f)->boundary_id();
            cell->at_boundary(f) && boundaries.count(id) == 0 &&
            (id >= n_side_ids || !periodic[id / 2]))
          boundaries[id] = boundary_of(settings, id);

    if (settings.local_refinements > 0)
      refine_locally(triangulation, curved, settings, communicator);

    for (unsigned int d = 0; d < dim; ++d)
      periods[d][d] = periodic[d] ? 1 : 0;

    if (curved != nullptr)
      {
        geometry_degree = curved->order;
        mapping         = make_curved_mapping(triangulation, *curved);
      }
    else if (settings.is_mapped())
      {
        const BoxMap<dim> map(settings);
        geometry_degree = std::max(mapping_degree, 2U);
        auto image      = map.apply(triangulation, geometry_degree);
        mapping         = std::move(image.mapping);
        stretch         = image.stretch;
        if (settings.mapping)
          volume = image.volume;
        for (unsigned int d = 0; d < dim; ++d)
          periods[d] = as_array(map.periods[d]);
      }
    else
      mapping = std::make_unique<MappingQ<dim>>(1);
  }

  template <int dim>
  std::array<unsigned int, dim>
  Mesh<dim>::position(const typename Triangulation<dim>::cell_iterator &cell) const
  {
    Assert(settings.is_structured(), ExcMessage("Only a structured mesh has positions."));

    // The vertices are those of the box; only the mapping knows its map.
    std::array<unsigned int, dim> index{};
    for (unsigned int d = 0; d < dim; ++d)
      index[d] = settings.axis(d).cell_at(cell->center()[d]);
    return index;
  }

  template class Mesh<2>;
  template class Mesh<3>;
} // namespace DGDissipation::internal
