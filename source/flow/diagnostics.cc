#include "flow/diagnostics.h"

#include "flow/box/box_system.h"
#include "flow/general/general_system.h"
#include "flow/general/lifted_form.h"
#include "flow/general/mass_matrix.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// M^-1 nu (sigma(u), sigma(.)) on a box, as a nodal vector.
    template <int dim>
    NodalVector
    physical_term(const NodalForm<dim> &form, const LiftingSpace lifting, const NodalVector &nodal)
    {
      NodalVector result;
      form.space.initialize_vector(result);
      LiftedForm<dim>(form, lifting).apply_add(result, nodal, [](auto, const auto &, auto &) {});

      const NodalVector mass = compute_box_mass(form.space);
      for (std::size_t i = 0; i < mass.locally_owned_size(); ++i)
        result.local_element(i) *= form.form.viscosity / mass.local_element(i);
      return result;
    }
  } // namespace


  template <int dim>
  Diagnostics<dim>::Diagnostics(const Discretization<dim> &discretization, FlowSystem<dim> &system)
    : discretization(discretization)
    , system(system)
  {}


  template <int dim>
  std::map<Term, dealii::Vector<double>>
  Diagnostics<dim>::compute_cell_losses(const NodalVector &nodal, const double time)
  {
    std::map<Term, dealii::Vector<double>> result;
    for (const TermDefinition &definition : term_definitions)
      {
        const Term term = definition.term;
        if (!definition.is_other_loss() || !takes_energy(term))
          continue;
        if (integrals.count(term) == 0)
          integrals[term] = make_general_term(term, discretization);

        const BrokenSpace<dim> &space    = discretization.space();
        const auto             &loops    = space.matrix_free();
        const NodalVector       velocity = discretization.with_ghosts(nodal);

        NodalVector losses;
        space.initialize_cell_vector(losses);
        integrals[term]->update_coefficients(velocity, time);
        const ScopedGhosts ghosts(velocity);
        integrals[term]->add_cell_losses(losses, velocity);
        losses.compress(dealii::VectorOperation::add);

        dealii::Vector<double> &by_cell = result[term];
        by_cell.reinit(discretization.mesh.triangulation.n_active_cells());
        for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
          for (unsigned int v = 0; v < loops.n_active_entries_per_cell_batch(batch); ++v)
            by_cell[loops.get_cell_iterator(batch, v)->active_cell_index()] =
              losses.local_element(space.cell_slot(batch * n_lanes + v));
      }
    return result;
  }


  template <int dim>
  std::array<double, 3>
  Diagnostics<dim>::compute_wall_force(const NodalVector &u, const double time)
  {
    NodalVector friction;
    system.initialize_vector(friction);
    system.update_coefficients(u, time);
    system.apply(friction, u, system.terms.stiff);

    std::array<double, 3> force{};
    for (unsigned int d = 0; d < dim; ++d)
      if (discretization.mesh.settings.axis(d).is_periodic())
        {
          if (unit_fields.count(d) == 0)
            unit_fields[d] = system.driving.unit_field(d);
          force[d] = system.inner_product(unit_fields[d], friction);
        }
    return force;
  }


  template <int dim>
  std::vector<TermField>
  Diagnostics<dim>::compute_term_fields(const NodalVector &u,
                                        const NodalVector &nodal,
                                        const double       time,
                                        const LiftingSpace lifting)
  {
    const Mesh<dim> &mesh = discretization.mesh;

    std::vector<TermField> fields;
    NodalVector            buffer;
    discretization.initialize_vector(buffer);
    const auto add = [&](const std::string &name, NodalVector field) {
      system.project(field);
      system.to_nodal(buffer, field);
      fields.push_back(
        {name, {buffer.begin(), buffer.end()}, system.inner_product(u, field) / mesh.volume});
    };

    SchemeSettings central_scheme;
    central_scheme.method = discretization.scheme.method;
    central_scheme.degree = discretization.scheme.degree;
    NodalVector transfer(u), part(u), physical(u);
    {
      // The run may have another layout, if the box kernels lack one of its terms.
      const auto  central = make_box_system(mesh, discretization.dofs(), central_scheme);
      NodalVector velocity, convection;
      central->initialize_vector(velocity);
      central->initialize_vector(convection);
      central->from_nodal(velocity, nodal);
      central->apply(convection, velocity, -1 * Terms{Term::convective});
      central->to_nodal(buffer, convection);
      system.from_nodal(transfer, buffer);
    }
    add("transfer", transfer);

    system.update_coefficients(u, time);
    system.from_nodal(
      physical, physical_term(discretization.form(), lifting, discretization.with_ghosts(nodal)));
    add("physical", physical);
    system.apply(part, u, {Term::viscous});
    add("numerical", part -= physical);

    for (const TermDefinition &definition : term_definitions)
      if (definition.is_other_loss() && takes_energy(definition.term))
        {
          system.apply(part, u, {definition.term});
          add(definition.column, definition.term == Term::convective ? part += transfer : part);
        }
      else if (definition.is_other_loss())
        fields.push_back({definition.column, {}});
    return fields;
  }


  template class Diagnostics<2>;
  template class Diagnostics<3>;
} // namespace DGDissipation::internal
