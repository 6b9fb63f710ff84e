#ifndef dg_dissipation_tests_budget_shuffled_host_h
#define dg_dissipation_tests_budget_shuffled_host_h

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>

#include <deal.II/dofs/dof_tools.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>

#include <deal.II/grid/grid_tools.h>

#include <deal.II/lac/full_matrix.h>

#include <dg_dissipation/budget/energy_budget.h>

#include <boost/property_tree/ptree.hpp>

#include <memory>
#include <random>

#include "../support/scratch_folder.h"
#include "box_field.h"
#include "files/csv_table.h"
#include "files/json.h"

namespace DGDissipation::Testing
{
  using HostVector = LinearAlgebra::distributed::Vector<double>;
  using internal::CsvTable;
  using internal::expect_error;

  /// A solver's data on a Box, whose cells and vertices are shuffled and whose cells are rotated.
  template <int dim>
  class ShuffledHost
  {
  public:
    /// The velocity is the last dim components of @p element. The sides of axis d have the ids 2 d
    /// and 2 d + 1.
    explicit ShuffledHost(const Box<dim>           &box,
                          const FiniteElement<dim> &element = FESystem<dim>(FE_DGQ<dim>(2), dim),
                          const MPI_Comm            communicator = MPI_COMM_WORLD)
      : box(box)
      , communicator(communicator)
      , velocity(element.n_components() - dim)
    {
      // Only Q_k in a shared mesh of hexahedra can have cells that disagree about the way of an
      // edge.
      const bool is_free = dim == 3 && element.max_dofs_per_face() == 0;
      if (is_free)
        mesh = std::make_unique<parallel::shared::Triangulation<dim>>(
          communicator,
          Triangulation<dim>::none,
          false,
          parallel::shared::Triangulation<dim>::partition_zorder);
      else
        mesh = std::make_unique<parallel::distributed::Triangulation<dim>>(communicator);
      make_cells(is_free);
      connect_sides();
      dofs.reinit(*mesh);
      dofs.distribute_dofs(element);

      form.penalty    = ConstantPenalty{penalty};
      form.viscosity  = viscosity;
      form.components = element.component_mask(velocity);
      for (unsigned int id = 0; id < 2 * dim; ++id)
        form.boundaries[id] = BoundaryType::dirichlet;
    }

    /// The integrals of a field with the shape functions, or its projection on each cell.
    HostVector
    vector_of(const BoxField<dim> &field, const TermVector kind = TermVector::field) const
    {
      HostVector result(
        dofs.locally_owned_dofs(), DoFTools::extract_locally_relevant_dofs(dofs), communicator);
      FEValues<dim>                        values(mapping,
                           dofs.get_fe(),
                           QGauss<dim>(dofs.get_fe().degree + 2),
                           update_values | update_quadrature_points | update_JxW_values);
      std::vector<types::global_dof_index> indices(values.dofs_per_cell);
      for (const auto &cell : dofs.active_cell_iterators())
        if (cell->is_locally_owned())
          {
            values.reinit(cell);
            FullMatrix<double> mass(indices.size());
            Vector<double>     load(indices.size());
            for (const unsigned int q : values.quadrature_point_indices())
              {
                const Tensor<1, dim> given =
                  field(box.place_of(cell->center()), values.quadrature_point(q));
                std::vector<Tensor<1, dim>> shapes(indices.size());
                for (const unsigned int i : values.dof_indices())
                  shapes[i] = values[velocity].value(i, q);
                for (const unsigned int i : values.dof_indices())
                  {
                    load[i] += values.JxW(q) * (given * shapes[i]);
                    for (unsigned int j = 0; j < indices.size() && kind == TermVector::field; ++j)
                      mass(i, j) += values.JxW(q) * (shapes[i] * shapes[j]);
                  }
              }

            // The entries of other components get a value that would spoil any result.
            for (const unsigned int i : values.dof_indices())
              if (dofs.get_fe().get_nonzero_components(i)[0] && velocity.first_vector_component > 0)
                {
                  load[i]    = 1e3;
                  mass(i, i) = 1;
                }
            if (kind == TermVector::field)
              {
                mass.gauss_jordan();
                mass.vmult(load, Vector<double>(load));
              }

            cell->get_dof_indices(indices);
            for (const unsigned int i : values.dof_indices())
              if (dofs.locally_owned_dofs().is_element(indices[i]))
                result(indices[i]) = load[i];
          }
      return result;
    }

    /// An operator whose result is always that of @p field.
    auto
    constant_term(const BoxField<dim> &field, const TermVector kind = TermVector::integrals) const
    {
      return [result = vector_of(field, kind)](HostVector &r, const HostVector & /*u*/) {
        r += result;
      };
    }

    EnergyBudget<dim>
    budget(const std::string &directory) const
    {
      return {mapping, dofs, form, directory};
    }

    static constexpr double viscosity = 0.02, penalty = 70;

    const Box<dim>                      box;
    const MPI_Comm                      communicator;
    const FEValuesExtractors::Vector    velocity;
    const MappingQ<dim>                 mapping{1};
    std::unique_ptr<Triangulation<dim>> mesh;
    DoFHandler<dim>                     dofs;
    ViscousForm<dim>                    form;

  private:
    /// Each layer of cells runs in a direction of its own, or if it @p is_free, each cell.
    void
    make_cells(const bool is_free)
    {
      std::mt19937 random(5);
      Box<dim>     corners = box;
      for (auto &vertices : corners.vertices)
        vertices.push_back(0);
      auto numbers = corners.places(), places = box.places();
      std::shuffle(numbers.begin(), numbers.end(), random);
      std::shuffle(places.begin(), places.end(), random);

      std::vector<Point<dim>> vertices(numbers.size());
      for (std::size_t v = 0; v < numbers.size(); ++v)
        for (unsigned int d = 0; d < dim; ++d)
          vertices[v][d] = box.vertices[d][numbers[v][d]];

      std::vector<CellData<dim>> cells(places.size());
      for (std::size_t c = 0; c < cells.size(); ++c)
        {
          std::array<unsigned int, dim> axes, is_reversed;
          const unsigned int            turn       = random() % dim;
          unsigned int                  n_reversed = 0;
          for (unsigned int d = 0; d < dim; ++d)
            {
              axes[d]                      = (d + (dim == 3 ? turn : 0)) % dim;
              n_reversed += is_reversed[d] = is_free ? random() % 2 : (places[c][d] + d) % 3 == 1;
            }
          if (n_reversed % 2 == 1)
            std::swap(axes[0], axes[1]);

          for (unsigned int v = 0; v < cells[c].vertices.size(); ++v)
            {
              auto corner = places[c];
              for (unsigned int d = 0; d < dim; ++d)
                corner[d] += (v >> axes[d] & 1) ^ is_reversed[d];
              cells[c].vertices[v] =
                std::find(numbers.begin(), numbers.end(), corner) - numbers.begin();
            }
        }
      mesh->create_triangulation(vertices, cells, {});
    }

    void
    connect_sides()
    {
      for (const auto &face : mesh->active_face_iterators())
        for (unsigned int id = 0; id < 2 * dim && face->at_boundary(); ++id)
          if (std::abs(face->center()[id / 2] -
                       box.vertices[id / 2][id % 2 * box.n_cells(id / 2)]) < 1e-12)
            face->set_boundary_id(id);

      std::vector<GridTools::PeriodicFacePair<typename Triangulation<dim>::cell_iterator>> pairs;
      for (unsigned int d = 0; d < dim; ++d)
        if (box.is_periodic[d])
          GridTools::collect_periodic_faces(*mesh, 2 * d, 2 * d + 1, d, pairs);
      mesh->add_periodicity(pairs);
    }
  };

  /// A test that reads what a budget has written.
  class BudgetTest : public internal::ScratchFolder
  {
  protected:
    /// The file stays as it is until all ranks have read it.
    std::string
    text_of(const std::string &name) const
    {
      std::string text = internal::contents_or_nothing(folder + "/" + name);
      MPI_Barrier(MPI_COMM_WORLD);
      return text;
    }

    CsvTable
    table_of(const std::string &name) const
    {
      return CsvTable::parse(text_of(name));
    }

    boost::property_tree::ptree
    summary() const
    {
      return internal::parse_json(text_of("summary.json"));
    }
  };
} // namespace DGDissipation::Testing

#endif
