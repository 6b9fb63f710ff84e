#include "dissipation/conserved_fields.h"

#include <sstream>

#include "base/collective.h"
#include "base/evaluator.h"

namespace DGDissipation::internal
{
  namespace
  {
    template <int dim>
    ViscousForm<dim>
    bassi_rebay_form(const UserForm<dim> &user)
    {
      const ViscousForm<dim> &given = user.form.form;
      const unsigned int density = given.conserved->density, first = user.element.first_component;
      if (user.space.local_space.n_components != dim ||
          density >= user.dof_handler.get_fe_collection().n_components() ||
          (density >= first && density < first + dim))
        throw InputError("With ConservedVariables, ViscousForm::components must select the "
                         "momentum, and the density must be another component.");
      if (!given.conserved->pressure)
        throw InputError("ConservedVariables::pressure is not set.");
      if (user.element.is_continuous || user.space.local_space.raviart_thomas ||
          user.form.traits.trace != SchemeTraits::Trace::mean)
        throw InputError("ConservedVariables need FE_DGQ, and the scheme sip, nip, ldg or br2.");

      ViscousForm<dim> form   = given;
      form.scheme             = Scheme::ldg;
      form.penalty            = ConstantPenalty{0};
      form.stress             = Stress::gradient;
      form.variable_viscosity = {};
      form.wall_stress        = {};
      return form;
    }

    dealii::ComponentMask
    only(const unsigned int component, const unsigned int n_components)
    {
      dealii::ComponentMask mask(n_components, false);
      mask.set(component, true);
      return mask;
    }
  } // namespace


  template <int dim>
  ConservedFields<dim>::Component::Component(const UserForm<dim> &user, const unsigned int number)
    : element(user.dof_handler, only(number, user.dof_handler.get_fe_collection().n_components()))
  {
    if (element.is_continuous || element.local_space.degree != user.space.local_space.degree)
      throw InputError("With ConservedVariables, all components need FE_DGQ of one degree.");

    const auto                             &loops = user.space.matrix_free();
    const dealii::AffineConstraints<double> none;
    CellGather<dim> gather(user.space.mapping, user.dof_handler, element, none);
    for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
      {
        std::vector<GatherEntry> entries;
        for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
          gather.append(loops.get_cell_iterator(batch, lane), lane, entries);
        for (GatherEntry &entry : entries)
          entry.index = user.field->local_index(entry.index);
        transfers.emplace_back(element, std::move(entries));
      }
  }


  template <int dim>
  ConservedFields<dim>::ConservedFields(UserForm<dim> &user)
    : user(user)
    , lifted_form(space, bassi_rebay_form(user))
    , lifting(lifted_form, LiftingSpace::gradient)
    , n_nodes(dealii::Utilities::fixed_power<dim>(space.local_space.n_nodes_1d()))
    , transfer(dim, space.local_space.n_nodes_1d(), space.rule(1))
    , state(n_nodes * user.dof_handler.get_fe_collection().n_components())
    , pressures(std::size_t{n_nodes} * space.matrix_free().n_cell_batches())
  {
    for (unsigned int c = 0; c < user.dof_handler.get_fe_collection().n_components(); ++c)
      components.emplace_back(user, c);
  }


  template <int dim>
  void
  ConservedFields<dim>::read(const unsigned int batch,
                             const unsigned int component,
                             const bool         are_integrals)
  {
    Simd *const values = &state[component * n_nodes];
    components[component].transfers[batch].read(user.field->entries(), values);
    if (are_integrals)
      {
        components[component].element.to_nodal_integrals(values);
        transfer.integrals_to_points(values, values);
      }
    else
      {
        components[component].element.to_nodal(values);
        transfer.to_points(values, values);
      }
  }


  template <int dim>
  void
  ConservedFields<dim>::divide_by_density()
  {
    const auto         &loops = space.matrix_free();
    CellEvaluator<dim>  cell(space, 1);
    std::vector<double> point(components.size());
    std::ostringstream  error;
    kinetic_energy = 0;
    call_user(space.communicator(), [&] {
      for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
        {
          for (unsigned int c = 0; c < components.size(); ++c)
            read(batch, c, false);
          cell.reinit(batch);
          Simd *const velocity = cell.begin_dof_values(), *const pressure =
                                                            &pressures[batch * n_nodes];
          std::fill_n(velocity, dim * n_nodes, Simd(0.));
          for (unsigned int v = 0; v < loops.n_active_entries_per_cell_batch(batch); ++v)
            for (unsigned int q = 0; q < n_nodes; ++q)
              {
                for (unsigned int c = 0; c < point.size(); ++c)
                  point[c] = state[c * n_nodes + q][v];
                const double density = point[variables.density];
                pressure[q][v]       = density > 0 ? variables.pressure(point) : 0;
                if (!(density > 0 && std::isfinite(pressure[q][v])) && error.tellp() == 0)
                  error << "On cell " << loops.get_cell_iterator(batch, v)->id()
                        << " the density is " << density
                        << (density > 0 ? ", and the pressure is not finite." :
                                          ". It must be positive.");
                for (unsigned int d = 0; d < dim; ++d)
                  {
                    const double momentum        = point[user.element.first_component + d];
                    velocity[d * n_nodes + q][v] = momentum / density;
                    kinetic_energy += cell.JxW(q)[v] * momentum * momentum / (2 * density);
                  }
              }

          transfer.to_nodes(pressure, pressure);
          for (unsigned int d = 0; d < dim; ++d)
            transfer.to_nodes(velocity + d * n_nodes, velocity + d * n_nodes);
          cell.set_dof_values(user.nodal);
        }
    });
    throw_on_all_ranks(error.str(), space.communicator());
    kinetic_energy = dealii::Utilities::MPI::sum(kinetic_energy, space.communicator());
  }


  template <int dim>
  double
  ConservedFields<dim>::energy_rate(const bool are_integrals)
  {
    const auto        &loops = space.matrix_free();
    const unsigned int first = user.element.first_component;
    CellEvaluator<dim> cell(space, 1);
    double             rate = 0;
    for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
      {
        read(batch, variables.density, are_integrals);
        for (unsigned int d = 0; d < dim; ++d)
          read(batch, first + d, are_integrals);
        cell.reinit(batch);
        cell.gather_evaluate(user.nodal, dealii::EvaluationFlags::values);

        Simd sum = 0.;
        for (unsigned int q = 0; q < n_nodes; ++q)
          {
            const auto u       = cell.get_value(q);
            Simd       product = -0.5 * inner(u, u) * state[variables.density * n_nodes + q];
            for (unsigned int d = 0; d < dim; ++d)
              product += component<dim>(u, d) * state[(first + d) * n_nodes + q];
            sum += are_integrals ? product : cell.JxW(q) * product;
          }
        rate += sum_lanes(sum, loops.n_active_entries_per_cell_batch(batch));
      }
    return dealii::Utilities::MPI::sum(rate, space.communicator());
  }


  template <int dim>
  CompressibleParts
  ConservedFields<dim>::compute_parts() const
  {
    std::vector<NodalVector> columns;
    lifting.compute(user.nodal, nullptr, &columns);

    const auto                                         &loops = space.matrix_free();
    CellEvaluator<dim>                                  column(space);
    CellEvaluator<dim, 1>                               pressure(space);
    dealii::AlignedVector<dealii::Tensor<2, dim, Simd>> sigma(column.n_q_points);
    std::vector<double>                                 sums(3);
    for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
      {
        column.reinit(batch);
        for (unsigned int j = 0; j < dim; ++j)
          {
            column.gather_evaluate(columns[j], dealii::EvaluationFlags::values);
            for (unsigned int q = 0; q < column.n_q_points; ++q)
              {
                const auto value = column.get_value(q);
                for (unsigned int i = 0; i < dim; ++i)
                  sigma[q][i][j] = component<dim>(value, i);
              }
          }
        pressure.reinit(batch);
        pressure.evaluate(dealii::EvaluationFlags::values, &pressures[batch * n_nodes]);

        const ViscousFlux   flux = user.form.material.on_cell(batch);
        std::array<Simd, 3> parts{{0., 0., 0.}};
        for (unsigned int q = 0; q < column.n_q_points; ++q)
          {
            const Simd weight = column.JxW(q), dilation = trace(sigma[q]);
            parts[0] += flux.weigh(weight, q) * squared_curl(sigma[q]);
            parts[1] += flux.weigh(weight, q) * dilation * dilation;
            parts[2] += weight * pressure.get_value(q) * dilation;
          }
        for (unsigned int i = 0; i < parts.size(); ++i)
          sums[i] += sum_lanes(parts[i], loops.n_active_entries_per_cell_batch(batch));
      }

    sums                         = summed_over_ranks(sums, space.communicator());
    const ViscousForm<dim> &form = user.form.form;
    return {form.viscosity * sums[0],
            form.viscosity * dilatational_factor(form.stress) * sums[1],
            sums[2]};
  }


  template class ConservedFields<1>;
  template class ConservedFields<2>;
  template class ConservedFields<3>;
} // namespace DGDissipation::internal
