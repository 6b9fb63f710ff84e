#include "base/broken_space.h"

#include <deal.II/base/quadrature_lib.h>

#include <deal.II/distributed/tria_base.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/mapping_q_cache.h>

#include <deal.II/matrix_free/matrix_free.h>

#include "base/collective.h"
#include "base/index_range.h"
#include "base/piola_map.h"
#include "base/supported_mesh.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * FEValues keeps the Jacobians of a MappingQ of degree one from cell to cell if the mesh has
     * them as translations of each other, wherever the mapping has moved them. It does not for the
     * same geometry at degree two, which this returns. Null if the mapping needs no such copy.
     */
    template <int dim>
    std::unique_ptr<const Mapping<dim>>
    raise_moving_mapping(const Mapping<dim> &mapping, const Triangulation<dim> &triangulation)
    {
      const auto *polynomial = dynamic_cast<const MappingQ<dim> *>(&mapping);
      if (polynomial == nullptr || polynomial->get_degree() > 1 ||
          mapping.preserves_vertex_locations() ||
          !triangulation.all_reference_cells_are_hyper_cube())
        return nullptr;

      const std::vector<Point<dim>>        nodes = FE_Q<dim>(2).get_unit_support_points();
      std::vector<std::vector<Point<dim>>> points(triangulation.n_active_cells(), nodes);
      for (const auto &cell : triangulation.active_cell_iterators())
        if (!cell->is_artificial())
          for (Point<dim> &point : points[cell->active_cell_index()])
            point = mapping.transform_unit_to_real_cell(cell, point);

      auto raised = std::make_unique<MappingQCache<dim>>(2);
      raised->initialize(triangulation,
                         [&](const typename Triangulation<dim>::cell_iterator &cell) {
                           return cell->is_active() ? points[cell->active_cell_index()] : nodes;
                         });
      return raised;
    }

    /**
     * MatrixFree takes the subdomain ids of a serial mesh for ranks, and loses the faces between
     * them. This sets them to zero for a while.
     */
    template <int dim>
    class WithoutSubdomains
    {
    public:
      explicit WithoutSubdomains(const Triangulation<dim> &triangulation)
      {
        if (dynamic_cast<const parallel::TriangulationBase<dim> *>(&triangulation) == nullptr)
          for (const auto &cell : triangulation.active_cell_iterators())
            if (cell->subdomain_id() != 0)
              {
                ids.emplace_back(cell, cell->subdomain_id());
                cell->set_subdomain_id(0);
              }
      }

      ~WithoutSubdomains()
      {
        for (const auto &[cell, id] : ids)
          cell->set_subdomain_id(id);
      }

    private:
      std::vector<std::pair<typename Triangulation<dim>::cell_iterator, types::subdomain_id>> ids;
    };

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

  Quadrature<1>
  make_rule(const unsigned int n_points, const bool is_lobatto)
  {
    if (!is_lobatto)
      return QGauss<1>(n_points);
    if (n_points < 2)
      throw InputError(
        "A Gauss-Lobatto rule needs at least two points. Set ViscousForm::n_q_points_1d.");
    return QGaussLobatto<1>(n_points);
  }

  template <int dim>
  void
  distribute_nodal_dofs(DoFHandler<dim> &dof_handler, const LocalSpace &space)
  {
    dof_handler.distribute_dofs(
      FESystem<dim>(FE_DGQArbitraryNodes<dim>(QGauss<1>(space.n_nodes_1d())), space.n_components));
  }

  template <int dim>
  BrokenSpace<dim>::BrokenSpace(const Mapping<dim>       &given_mapping,
                                const Triangulation<dim> &triangulation,
                                const LocalSpace         &local_space,
                                const AdditionalData     &data)
    : raised_mapping(raise_moving_mapping(given_mapping, triangulation))
    , mapping(raised_mapping ? *raised_mapping : given_mapping)
    , local_space(local_space)
    , nodal_dofs(data.nodal_dofs ? data.nodal_dofs :
                                   std::make_shared<DoFHandler<dim>>(triangulation))
    , has_lobatto_rules(data.is_lobatto)
    , loops(std::make_unique<MatrixFreeType>())
  {
    const unsigned int n_nodes = local_space.n_nodes_1d();
    check_cells(mapping, triangulation, local_space.raviart_thomas);
    if (data.with_faces)
      check_faces(mapping, triangulation);
    check_size(1);
    if (data.is_lobatto && local_space.raviart_thomas)
      throw InputError("Gauss-Lobatto points are not supported with Raviart-Thomas elements.");

    const WithoutSubdomains<dim> whole_mesh(triangulation);
    if (!data.nodal_dofs)
      distribute_nodal_dofs(*nodal_dofs, local_space);

    std::vector<Quadrature<1>> quadratures;
    for (const unsigned int n : data.n_q_points_1d)
      quadratures.push_back(make_rule(n == 0 ? n_nodes : n, data.is_lobatto));

    std::vector<const DoFHandler<dim> *> dof_handlers = data.other_dof_handlers;
    dof_handlers.insert(dof_handlers.begin(), &dof_handler);

    AffineConstraints<double> none;
    none.close();

    typename MatrixFreeType::AdditionalData settings;
    settings.tasks_parallel_scheme = MatrixFreeType::AdditionalData::none;
    settings.mapping_update_flags  = update_gradients | update_JxW_values |
                                    (data.with_points ? update_quadrature_points : update_default);
    settings.mapping_update_flags_inner_faces =
      data.with_faces ? settings.mapping_update_flags | update_normal_vectors : update_default;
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
  BrokenSpace<dim>::check_size(const unsigned int n_fields) const
  {
    check_index_range(std::pow(local_space.n_nodes_1d(), dim) * local_space.n_components *
                        n_fields * dof_handler.get_triangulation().n_global_active_cells(),
                      is_serial(communicator()) ? 1 :
                                                  Utilities::MPI::n_mpi_processes(communicator()));
  }

  template <int dim>
  void
  BrokenSpace<dim>::initialize_vector(NodalVector &vector) const
  {
    loops->initialize_dof_vector(vector);
  }

  template <int dim>
  NodalVector
  BrokenSpace<dim>::copy_of(const NodalVector &nodal) const
  {
    NodalVector copy;
    initialize_vector(copy);
    copy.copy_locally_owned_data_from(nodal);
    return copy;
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

  template <int dim>
  const Quadrature<1> &
  BrokenSpace<dim>::rule(const unsigned int quadrature) const
  {
    return loops->get_shape_info(0, quadrature).data.front().quadrature;
  }

  template <int dim>
  bool
  BrokenSpace<dim>::is_cartesian(const unsigned int batch) const
  {
    return loops->get_mapping_info().get_cell_type(batch) ==
           dealii::internal::MatrixFreeFunctions::cartesian;
  }

  template void
  distribute_nodal_dofs(DoFHandler<2> &, const LocalSpace &);
  template void
  distribute_nodal_dofs(DoFHandler<3> &, const LocalSpace &);
  template class BrokenSpace<1>;
  template class BrokenSpace<2>;
  template class BrokenSpace<3>;
} // namespace DGDissipation::internal
