#include "dissipation/plain/plain_back_end.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>

#include <set>

#include "viscous/dirichlet_values.h"
#include "viscous/form_checks.h"
#include "viscous/penalty_rules.h"
#include "viscous/stress_law.h"
#include "viscous/trace_constants.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// 1/h of InverseJacobianPenalty, on a quadrilateral or a hexahedron.
    template <typename Side>
    double
    first_inverse_length(const Side &side)
    {
      return std::abs(side.points[0].normal *
                      side.points[0].inverse_jacobian[side.piece.face_numbers[0] / 2]);
    }

    template <int dim, typename Iterator>
    typename DoFHandler<dim>::active_cell_iterator
    same_cell(const Iterator &cell, const DoFHandler<dim> &dof_handler)
    {
      return {&cell->get_triangulation(), cell->level(), cell->index(), &dof_handler};
    }

    template <int dim>
    std::string
    find_plain_misfit(const PlainMesh<dim> &mesh, const ViscousForm<dim> &form)
    {
      const SchemeTraits traits = traits_of(form.scheme);
      const std::string  where  = " not supported on simplices, with several elements, or with "
                                  "hanging nodes on periodic faces.";
      if (traits.is_hybrid())
        return traits.name + (" is" + where);
      if (form.conserved)
        return "ConservedVariables are" + where;
      for (const auto &[first, count, base] : mesh.elements)
        {
          if (base != nullptr && !traits.has_faces() && base->max_dofs_per_face() == 0)
            return "Scheme::conforming needs the continuous element FE_Q or FE_SimplexP.";
          if (base != nullptr && !base->reference_cell().is_hyper_cube() &&
              std::holds_alternative<InverseJacobianPenalty>(form.penalty))
            return "InverseJacobianPenalty is not defined on simplices.";
        }

      std::set<types::boundary_id> ids;
      for (const auto &cell : mesh.cells)
        for (const auto &side : cell.sides)
          if (side.piece.at_boundary)
            ids.insert(cell.iterator->face(side.piece.face_numbers[0])->boundary_id());
      const std::string misfit = find_scheme_misfit(mesh.space, form);
      return misfit.empty() ? find_boundary_misfit(mesh.space.n_components, ids, form) : misfit;
    }
  } // namespace


  template <int dim>
  PlainBackEnd<dim>::PlainBackEnd(const Mappings<dim>    &mappings,
                                  const DoFHandler<dim>  &dof_handler,
                                  const ViscousForm<dim> &form,
                                  const LiftingSpace      lifting)
    : BackEnd<dim>(dof_handler, form)
    , mappings(mappings)
    , traits(traits_of(form.scheme))
    , mesh(mappings, dof_handler, form)
    , fingerprint(mappings, dof_handler)
    , problem(traits.has_own_lifting() ? std::nullopt : std::optional(lifting),
              form.stress,
              static_cast<bool>(form.variable_viscosity))
    , factors(mesh.cells.size())
  {
    throw_on_all_ranks(find_plain_misfit(mesh, form), mesh.communicator);
    if (!traits.has_own_lifting())
      check_lifting(lifting, form.stress);
    if (form.variable_viscosity)
      mesh.sample_viscosity(form);
    compute_penalties();

    if (traits.has_own_lifting() ||
        (traits.lifting == SchemeTraits::Lifting::for_split && !form.variable_viscosity))
      for (unsigned int c = 0; c < factors.size(); ++c)
        factors[c] = problem.factorize(mesh.cells[c]);
  }


  template <int dim>
  void
  PlainBackEnd<dim>::compute_penalties()
  {
    side_coefficients.clear();
    for (const Cell &cell : mesh.cells)
      side_coefficients.emplace_back(cell.sides.size());
    if (!traits.has_faces())
      return;
    check_penalty(form);

    // Each side starts with its weight in the place of tau. A face has a weight for each of its
    // pieces.
    const bool        is_adapted = std::holds_alternative<ShapeAdaptedPenalty>(form.penalty);
    PlainProblem<dim> shape(LiftingSpace::gradient,
                            is_adapted ? form.stress : Stress::gradient,
                            is_adapted && form.variable_viscosity);
    const double      on_bricks = brick_trace_constant(mesh.space.degree, LiftingSpace::gradient);
    constexpr unsigned int n_subfaces = GeometryInfo<dim>::max_children_per_face;
    const auto             offset     = [](const Side &side, const unsigned int s) {
      return side.piece.face_numbers[s] * n_subfaces + side.piece.subface;
    };
    const auto of = [&](const Cell &cell, const Side &side) -> SideCoefficients & {
      return side_coefficients[&cell - mesh.cells.data()][&side - cell.sides.data()];
    };
    std::map<const Side *, double> other_weights;
    mesh.exchange(
      GeometryInfo<dim>::faces_per_cell * n_subfaces,
      [&](const Cell &cell, double *block) {
        // A constant has no gradient, and needs no penalty. But two of them must share one.
        const double factor = needs_trace_constants(form) && on_bricks > 0 ?
                                std::max(shape.trace_constant(cell) / on_bricks, 1e-12) :
                                1;
        for (const Side &side : cell.sides)
          block[offset(side, 0)] = of(cell, side).tau =
            std::holds_alternative<InverseJacobianPenalty>(form.penalty) ?
              first_inverse_length(side) :
              factor * cell.inverse_length(side.piece.face_numbers[0]);
      },
      [&](const Cell & /*cell*/, const Side &side, const double *block) {
        other_weights[&side] = block[offset(side, 1)];
      });

    std::string error;
    call_user(mesh.communicator, [&] {
      for (const Cell &cell : mesh.cells)
        for (const Side &side : cell.sides)
          {
            SideCoefficients     &own = of(cell, side);
            std::array<double, 2> weights{{own.tau, other_weights[&side]}};
            apply_penalty(form, side.piece.at_boundary ? 1 : 2, weights, [&](unsigned int) {
              return std::get<FacePenalty<dim>>(form.penalty)(
                side.piece.as_face(side.piece.leader));
            });
            note_bad_penalty(traits, own.tau = weights[0], error);
            if (form.trace_weight && !side.piece.at_boundary)
              {
                own.trace_factor = trace_factor(form.trace_weight(side.piece.as_face(0)));
                note_bad_trace_factors(
                  own.trace_factor, trace_factor(form.trace_weight(side.piece.as_face(1))), error);
              }
          }
    });
    throw_on_all_ranks(error, mesh.communicator);
  }


  template <int dim>
  void
  PlainBackEnd<dim>::import(const VectorReader &reader)
  {
    fingerprint.check(mesh.communicator);
    if (form.variable_viscosity &&
        Utilities::MPI::max(mesh.sample_viscosity(form) ? 1 : 0, mesh.communicator) == 1 &&
        std::holds_alternative<ShapeAdaptedPenalty>(form.penalty))
      compute_penalties();

    mesh.field->read(reader);
    const auto &values = mesh.field->values;
    solution.assign(values.begin(), values.end() + values.get_partitioner()->n_ghost_indices());
  }


  template <int dim>
  BoundaryTrace<dim>
  PlainBackEnd<dim>::boundary_of(const Side &side) const
  {
    auto boundary = BoundaryTrace<dim>::of(
      form, side.piece.cells[0]->face(side.piece.face_numbers[0])->boundary_id(), false);
    if (mesh.space.n_components == 1 && boundary.type == BoundaryType::free_slip)
      boundary.type = BoundaryType::neumann;
    return boundary;
  }


  template <int dim>
  std::vector<typename PlainBackEnd<dim>::FaceValues>
  PlainBackEnd<dim>::face_values(const PlainMesh<dim> &on,
                                 const Side           &side,
                                 const Coefficients   &u) const
  {
    std::vector<FaceValues> values(side.points.size());
    for (unsigned int q = 0; q < values.size(); ++q)
      values[q].inside = side.value(u, q);
    if (!side.piece.at_boundary)
      {
        Coefficients other;
        on.gather(side.other, solution.data(), other);
        for (unsigned int q = 0; q < values.size(); ++q)
          values[q].jump = values[q].inside - side.value_in(*side.other_shapes, other, q);
        return values;
      }

    std::vector<Point<dim>> positions(values.size());
    for (unsigned int q = 0; q < values.size(); ++q)
      positions[q] = side.points[q].position;
    const auto g =
      dirichlet_values_at(form,
                          side.piece.cells[0]->face(side.piece.face_numbers[0])->boundary_id(),
                          on.space.n_components,
                          positions);
    const BoundaryTrace<dim> boundary = boundary_of(side);
    for (unsigned int q = 0; q < values.size(); ++q)
      {
        values[q].dirichlet_value = boundary.penalized_part(g[q], side.points[q].normal);
        values[q].jump = boundary.penalized_part(values[q].inside - g[q], side.points[q].normal);
      }
    return values;
  }


  template <int dim>
  std::array<double, 2>
  PlainBackEnd<dim>::add_side(const Side             &side,
                              const SideCoefficients &coefficients,
                              const Coefficients     &u,
                              Coefficients           &load,
                              SplitSums              &sums) const
  {
    const std::vector<FaceValues> values = face_values(mesh, side, u);
    const auto                    wall   = side.piece.at_boundary ?
                                             form.wall_stress.find(
                          side.piece.cells[0]->face(side.piece.face_numbers[0])->boundary_id()) :
                                             form.wall_stress.end();
    for (unsigned int q = 0; q < values.size() && wall != form.wall_stress.end(); ++q)
      sums.wall += side.points[q].weight * values[q].inside *
                   wall->second({side.piece.as_face(0),
                                 side.points[q].position,
                                 side.points[q].normal,
                                 values[q].inside,
                                 values[q].inside});

    // The mean as the trace does not depend on the tractions.
    const auto mean    = FaceFlux<double>::interior_penalty(0, 0);
    double     penalty = 0, consistency = 0, power = 0;
    for (unsigned int q = 0; q < values.size() && traits.has_faces(); ++q)
      {
        const auto          &point = side.points[q];
        const Tensor<1, dim> defect =
          side.piece.at_boundary ? values[q].jump : mean.defect(values[q].jump, {}, {});
        const Tensor<1, dim> traction =
          apply_stress(form.stress, side.gradient(u, q)) * point.normal;
        const Tensor<1, dim> pull =
          coefficients.tau *
          (defect + normal_excess(form.normal_penalty_factor, defect, point.normal));
        const double weight = point.weight * point.viscosity;
        penalty += weight * (pull * defect);
        consistency -= weight * (1 + traits.symmetry) * (traction * defect);
        power += weight * ((traction - pull) * values[q].dirichlet_value);
        if (traits.lifting != SchemeTraits::Lifting::none)
          problem.add_load(
            side, q, coefficients.trace_factor * outer_product(defect, point.normal), load);
      }
    sums.add_face(side.piece.at_boundary, penalty, consistency, power);
    return {{penalty, consistency}};
  }


  template <int dim>
  bool
  PlainBackEnd<dim>::add_cell(const unsigned int number,
                              SplitSums         &sums,
                              const FluxVisitor &visitor)
  {
    const Cell  &cell = mesh.cells[number];
    Coefficients u, load(problem.size(cell));
    mesh.gather(number, solution.data(), u);
    const auto factor = factors[number] || traits.lifting == SchemeTraits::Lifting::none ?
                          factors[number] :
                          problem.factorize(cell);
    const auto product =
      [&](const Tensor<2, dim> &a, const Tensor<2, dim> &b, const unsigned int q) {
        return cell.points[q].weight * cell.points[q].viscosity *
               inner(apply_stress(form.stress, a), b);
      };

    // Adds the lifting of the load to L, and returns its squared norm.
    std::vector<Tensor<2, dim>> lifting(cell.points.size());
    const auto                  lift = [&] {
      problem.solve(*factor, load);
      double square = 0;
      for (unsigned int q = 0; q < lifting.size(); ++q)
        {
          const Tensor<2, dim> part = problem.evaluate(cell, load, q);
          lifting[q] += part;
          square += product(part, part, q);
        }
      load.assign(load.size(), {});
      return square;
    };

    double     penalty = 0, consistency = 0;
    const bool is_br2 = traits.lifting == SchemeTraits::Lifting::own_by_face;
    for (unsigned int s = 0; s < cell.sides.size(); ++s)
      {
        const auto [on_jump, on_traction] =
          add_side(cell.sides[s], side_coefficients[number][s], u, load, sums);
        consistency += on_traction;
        if (!is_br2)
          penalty += on_jump;
        else if (s + 1 == cell.sides.size() ||
                 cell.sides[s + 1].piece.face_numbers[0] != cell.sides[s].piece.face_numbers[0])
          penalty += std::get<ConstantPenalty>(form.penalty).coefficient * lift();
      }
    if (factor && !is_br2)
      lift();

    CellNorms<double> norms;
    for (unsigned int q = 0; q < lifting.size(); ++q)
      {
        const Tensor<2, dim> gradient = cell.gradient(u, q), flux = gradient - lifting[q];
        norms.lifting += product(lifting[q], lifting[q], q);
        norms.gradient += product(gradient, gradient, q);
        norms.flux += product(flux, flux, q);
        if (mesh.space.n_components > 1)
          {
            norms.curl += cell.points[q].weight * squared_curl(gradient);
            norms.divergence += cell.points[q].weight * trace(gradient) * trace(gradient);
          }
        lifting[q] = apply_stress(form.stress, flux);
      }
    sums.add_cell(cell.iterator->active_cell_index(), norms, penalty);
    if (visitor)
      visitor(cell, lifting);

    // A load outside the range of the matrix shows in the square that the lifting should complete.
    return traits.lifting != SchemeTraits::Lifting::for_split ||
           !(std::abs(norms.flux - norms.lifting - norms.gradient - consistency) >
             1e-6 * (norms.lifting + norms.gradient + penalty));
  }


  template <int dim>
  FullSplit
  PlainBackEnd<dim>::compute(const SuppliedTrace<dim> &trace, const FluxVisitor &visitor)
  {
    if (trace.dof_handler != nullptr)
      throw InputError("A trace can be supplied only for Scheme::hdiv_hdg and Scheme::hdg.");

    SplitSums sums(traits, form.viscosity, mesh.dof_handler.get_triangulation().n_active_cells());
    bool      is_solved = true;
    call_user(mesh.communicator, [&] {
      for (unsigned int c = 0; c < mesh.cells.size(); ++c)
        is_solved = add_cell(c, sums, visitor) && is_solved;
    });
    return sums.finish(is_solved, mesh.communicator);
  }


  template <int dim>
  FullSplit
  PlainBackEnd<dim>::split(const SuppliedTrace<dim> &trace)
  {
    return compute(trace, {});
  }


  template <int dim>
  LiftedFlux<dim>
  PlainBackEnd<dim>::lifted_flux(const SuppliedTrace<dim> &trace)
  {
    const unsigned int n_entries = mesh.space.n_components * dim;
    if (!flux_dofs)
      {
        hp::FECollection<dim> elements;
        for (const auto &[first, count, base] : mesh.elements)
          if (base != nullptr && !base->reference_cell().is_hyper_cube())
            elements.push_back(FESystem<dim>(FE_SimplexDGP<dim>(base->degree), n_entries));
          else
            elements.push_back(
              FESystem<dim>(FE_DGQ<dim>(base != nullptr ? base->degree : 0), n_entries));
        flux_dofs = std::make_shared<DoFHandler<dim>>(mesh.dof_handler.get_triangulation());
        for (unsigned int c = 0; c < mesh.cells.size() && elements.size() > 1; ++c)
          same_cell(mesh.cells[c].iterator, *flux_dofs)
            ->set_active_fe_index(mesh.cells[c].iterator->active_fe_index());
        flux_dofs->distribute_dofs(elements);
      }

    // The flux is projected with the velocity's own basis, and evaluated in the support points.
    LiftedFlux<dim>   result = allocate_flux<dim>(flux_dofs);
    PlainProblem<dim> mass(std::nullopt, Stress::gradient, false);
    compute(trace, [&](const Cell &cell, const std::vector<Tensor<2, dim>> &flux) {
      Coefficients x(mass.size(cell));
      for (unsigned int q = 0; q < flux.size(); ++q)
        mass.add_load(cell, q, flux[q], x);
      mass.solve(*mass.factorize(cell), x);

      const auto                target  = same_cell(cell.iterator, *flux_dofs);
      const FiniteElement<dim> &element = target->get_fe(),
                               &base    = *mesh.elements[cell.iterator->active_fe_index()].base;
      Vector<double> values(element.n_dofs_per_cell());
      for (unsigned int node = 0; node < base.n_dofs_per_cell(); ++node)
        for (unsigned int i = 0; i < base.n_dofs_per_cell(); ++i)
          {
            const double shape =
              base.shape_value(i, element.base_element(0).unit_support_point(node));
            for (unsigned int e = 0; e < n_entries; ++e)
              values[e * base.n_dofs_per_cell() + node] += shape * x[i * dim + e % dim][e / dim];
          }
      target->set_dof_values(values, result.values);
    });
    result.values.update_ghost_values();
    return result;
  }


  template <int dim>
  double
  PlainBackEnd<dim>::work()
  {
    // A symmetric form is quadratic in u, so u.(Au - b) follows from its values for 2 u and for
    // zero.
    const std::vector<double> given      = solution;
    double                    difference = 0;
    for (const double factor : {2, 0})
      {
        std::transform(given.begin(), given.end(), solution.begin(), [=](const double value) {
          return factor * value;
        });
        const FullSplit parts = split({});
        difference += (factor - 1) * (parts.physical + parts.numerical);
      }
    solution = given;
    return difference / 4;
  }


  template <int dim>
  double
  PlainBackEnd<dim>::volume() const
  {
    double sum = 0;
    for (const Cell &cell : mesh.cells)
      sum += cell.measure();
    return Utilities::MPI::sum(sum, mesh.communicator);
  }


  template <int dim>
  double
  PlainBackEnd<dim>::product_with(const double *values) const
  {
    double       sum = 0;
    Coefficients u, w;
    for (unsigned int c = 0; c < mesh.cells.size(); ++c)
      {
        const Cell &cell = mesh.cells[c];
        mesh.gather(c, solution.data(), u);
        mesh.gather(c, values, w);
        for (unsigned int q = 0; q < cell.points.size(); ++q)
          sum += cell.points[q].weight * (cell.value(u, q) * cell.value(w, q));
      }
    return Utilities::MPI::sum(sum, mesh.communicator);
  }


  template <int dim>
  double
  PlainBackEnd<dim>::kinetic_energy() const
  {
    return product_with(solution.data()) / 2;
  }


  template <int dim>
  std::optional<double>
  PlainBackEnd<dim>::energy_rate(const bool are_integrals)
  {
    if (are_integrals)
      return std::nullopt;
    return product_with(mesh.field->entries());
  }


  template class PlainBackEnd<2>;
  template class PlainBackEnd<3>;
} // namespace DGDissipation::internal
