#include "base/broken_space.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/distributed/tria_base.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

#include <deal.II/matrix_free/matrix_free.h>

#include "base/collective_error.h"
#include "base/piola_map.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// What MatrixFree or the Piola map would get wrong on this rank's part of the mesh.
    template <int dim>
    std::string
    find_unsupported_topology(const Triangulation<dim> &triangulation, const bool raviart_thomas)
    {
      if (triangulation.n_levels() == 0)
        return "The triangulation is empty.";
      if (!triangulation.all_reference_cells_are_hyper_cube())
        return "Only meshes of lines, quadrilaterals or hexahedra are supported.";
      if (triangulation.get_anisotropic_refinement_flag())
        return "Anisotropically refined meshes are not supported.";

      for (const auto &cell : triangulation.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          {
            if (!cell->is_locally_owned() ||
                (cell->at_boundary(f) && !cell->has_periodic_neighbor(f)))
              continue;
            const auto neighbor = cell->neighbor_or_periodic_neighbor(f);
            if (neighbor->is_active() && neighbor->is_artificial())
              return "A periodic neighbor is an artificial cell. Create the shared triangulation "
                     "without artificial cells.";
            const bool hanging = neighbor->level() < cell->level();
            if (hanging && raviart_thomas)
              return "Raviart-Thomas elements are not supported on meshes with hanging nodes.";
            // MatrixFree leaves such faces out without a word.
            if (hanging && cell->at_boundary(f))
              return "Hanging nodes on periodic faces are not supported. Refine both sides alike.";
            if (hanging && dim == 1)
              return "Local refinement is not supported in one dimension.";
          }

      for (const auto &face : triangulation.get_periodic_face_map())
        if (dim > 1 && !compatibility::is_standard_orientation(face.second.second) &&
            (dim == 2 || raviart_thomas))
          return "Periodic faces that are flipped or rotated against each other are supported only "
                 "for Q_k elements in three dimensions.";
      return {};
    }

    template <int dim>
    std::shared_ptr<const Utilities::MPI::Partitioner>
    make_cell_partitioner(const Triangulation<dim> &triangulation)
    {
      if (const auto *parallel =
            dynamic_cast<const parallel::TriangulationBase<dim> *>(&triangulation))
        return parallel->global_active_cell_index_partitioner().lock();
      return std::make_shared<Utilities::MPI::Partitioner>(triangulation.n_active_cells());
    }
  } // namespace

  template <int dim>
  BrokenSpace<dim>::BrokenSpace(const Mapping<dim>       &mapping,
                                const Triangulation<dim> &triangulation,
                                const LocalSpace         &local_space,
                                const AdditionalData     &data)
    : mapping(mapping)
    , local_space(local_space)
    , dof_handler(triangulation)
    , loops(std::make_unique<MatrixFreeType>())
  {
    throw_on_all_ranks(find_unsupported_topology(triangulation, local_space.raviart_thomas),
                       communicator());

    const unsigned int n_nodes = local_space.n_nodes_1d();
    dof_handler.distribute_dofs(
      FESystem<dim>(FE_DGQArbitraryNodes<dim>(QGauss<1>(n_nodes)), local_space.n_components));

    std::vector<Quadrature<1>> quadratures;
    for (const unsigned int n : data.n_q_points_1d)
      quadratures.push_back(QGauss<1>(n == 0 ? n_nodes : n));

    std::vector<const DoFHandler<dim> *> dof_handlers = data.other_dof_handlers;
    dof_handlers.insert(dof_handlers.begin(), &dof_handler);

    AffineConstraints<double> none;
    none.close();

    typename MatrixFreeType::AdditionalData settings;
    settings.tasks_parallel_scheme = MatrixFreeType::AdditionalData::none;
    settings.mapping_update_flags  = update_gradients | update_JxW_values |
                                    (data.with_points ? update_quadrature_points : update_default);
    settings.mapping_update_flags_inner_faces =
      settings.mapping_update_flags | update_normal_vectors;
    settings.mapping_update_flags_boundary_faces = settings.mapping_update_flags_inner_faces;
    loops->reinit(mapping,
                  dof_handlers,
                  std::vector<const AffineConstraints<double> *>(dof_handlers.size(), &none),
                  quadratures,
                  settings);
    for (unsigned int space = 0; space < dof_handlers.size(); ++space)
      {
        compatibility::release_unused_indices(loops->get_dof_info(space));
        for (unsigned int q = 0; q < quadratures.size(); ++q)
          compatibility::add_missing_face_orientations(loops->get_shape_info(space, q));
      }

    cell_partitioner             = make_cell_partitioner(triangulation);
    const unsigned int n_batches = loops->n_cell_batches() + loops->n_ghost_cell_batches();
    cell_slots.resize(std::size_t{n_batches} * n_lanes);
    for (unsigned int batch = 0; batch < n_batches; ++batch)
      for (unsigned int lane = 0; lane < loops->n_active_entries_per_cell_batch(batch); ++lane)
        cell_slots[batch * n_lanes + lane] = cell_partitioner->global_to_local(
          loops->get_cell_iterator(batch, lane)->global_active_cell_index());

    const auto  &geometry = loops->get_mapping_info();
    unsigned int shape    = 0;
    for (unsigned int batch = 0; batch < loops->n_cell_batches(); ++batch)
      shape = std::max<unsigned int>(shape, geometry.get_cell_type(batch));
    shape     = Utilities::MPI::max(shape, communicator());
    affine    = shape <= dealii::internal::MatrixFreeFunctions::affine;
    cartesian = shape == dealii::internal::MatrixFreeFunctions::cartesian;

    std::string error;
    const auto &table = geometry.cell_data[0];
    for (unsigned int batch = 0; batch < loops->n_cell_batches(); ++batch)
      {
        const bool varies =
          geometry.get_cell_type(batch) > dealii::internal::MatrixFreeFunctions::affine;
        for (unsigned int q = 0; q < (varies ? loops->get_n_q_points() : 1); ++q)
          for (unsigned int lane = 0; lane < loops->n_active_entries_per_cell_batch(batch); ++lane)
            if (!(table.JxW_values[table.data_index_offsets[batch] + q][lane] > 0))
              error = "The mesh has an inverted or degenerate cell: a Jacobian is not positive.";
      }
    throw_on_all_ranks(error, communicator());

    if (local_space.raviart_thomas)
      for (unsigned int q = 0; q < quadratures.size(); ++q)
        piola_maps.push_back(std::make_unique<PiolaMap<dim>>(*this, q));
  }

  template <int dim>
  BrokenSpace<dim>::~BrokenSpace() = default;

  template <int dim>
  void
  BrokenSpace<dim>::initialize_vector(NodalVector &vector) const
  {
    loops->initialize_dof_vector(vector);
  }

  template <int dim>
  void
  BrokenSpace<dim>::initialize_cell_vector(NodalVector &vector) const
  {
    vector.reinit(cell_partitioner);
  }

  template <int dim>
  void
  BrokenSpace<dim>::add_to_cells(NodalVector       &cell_vector,
                                 const unsigned int face_batch,
                                 const unsigned int side,
                                 const Simd        &values) const
  {
    const auto &face  = loops->get_face_info(face_batch);
    const auto &cells = side == 0 ? face.cells_interior : face.cells_exterior;
    for (unsigned int lane = 0; lane < loops->n_active_entries_per_face_batch(face_batch); ++lane)
      cell_vector.local_element(cell_slots[cells[lane]]) += values[lane];
  }

  template <int dim>
  Simd
  BrokenSpace<dim>::read_from_cells(const NodalVector &cell_vector,
                                    const unsigned int face_batch,
                                    const unsigned int side) const
  {
    const auto &face   = loops->get_face_info(face_batch);
    const auto &cells  = side == 0 ? face.cells_interior : face.cells_exterior;
    Simd        values = cell_vector.local_element(cell_slots[cells[0]]);
    for (unsigned int lane = 1; lane < loops->n_active_entries_per_face_batch(face_batch); ++lane)
      values[lane] = cell_vector.local_element(cell_slots[cells[lane]]);
    return values;
  }

  template <int dim>
  unsigned int
  BrokenSpace<dim>::n_face_batches() const
  {
    return loops->n_inner_face_batches() + loops->n_boundary_face_batches();
  }

  template <int dim>
  unsigned int
  BrokenSpace<dim>::n_sides(const unsigned int face_batch) const
  {
    return face_batch < loops->n_inner_face_batches() ? 2 : 1;
  }

  template class BrokenSpace<1>;
  template class BrokenSpace<2>;
  template class BrokenSpace<3>;
} // namespace DGDissipation::internal
