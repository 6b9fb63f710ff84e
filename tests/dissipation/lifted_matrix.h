#ifndef dg_dissipation_tests_dissipation_lifted_matrix_h
#define dg_dissipation_tests_dissipation_lifted_matrix_h

#include <deal.II/lac/full_matrix.h>

#include <map>

#include "../viscous/form_samples.h"

namespace DGDissipation::Testing
{
  /**
   * Assembles LDG, BR2 or HDG on Q_k from its definition, on a serial mesh. The liftings come from
   * the mass matrix of each cell. A last row and column stand for the trace of HDG, with factor
   * one.
   */
  template <int dim>
  class LiftedMatrix : private FormSamples<dim>
  {
  public:
    using Cell = typename DoFHandler<dim>::active_cell_iterator;

    /// The values of the trace in the points of a face.
    using Trace = std::function<std::vector<Tensor<1, dim>>(const Cell &, unsigned int)>;

    /// @p penalty is that of PenaltyOverH, or eta for BR2.
    LiftedMatrix(const Mapping<dim>     &mapping,
                 const DoFHandler<dim>  &dofs,
                 const ViscousForm<dim> &form,
                 const double            penalty,
                 const Trace            &trace = {})
      : FormSamples<dim>(mapping, dofs, form, [=](const Cell &) { return penalty; })
      , physical(dofs.n_dofs() + 1)
      , numerical(dofs.n_dofs() + 1)
      , trace(trace)
    {
      for (const auto &cell : dofs.active_cell_iterators())
        for (const unsigned int f : cell->face_indices())
          if (const std::vector<Side> sides = this->sides_of(cell, f); !sides.empty())
            add_face(sides);
      for (const auto &cell : dofs.active_cell_iterators())
        add_cell(cell, penalty);
    }

    FullMatrix<double> physical, numerical;

  private:
    using Base = FormSamples<dim>;
    using Base::form;
    using Base::on_cell;
    using typename Base::Side;

    /// Something linear in u, by the index of the unknown.
    template <typename Value>
    using Linear = std::map<types::global_dof_index, Value>;

    Linear<Tensor<1, dim>>
    jump(const std::vector<Side> &sides, const unsigned int q) const
    {
      Linear<Tensor<1, dim>> result;
      const auto             values = this->jumps(sides, q);
      auto                   value  = values.begin();
      for (const Side &side : sides)
        for (const auto index : side.indices)
          result[index] += *value++;
      return result;
    }

    /// u - u^ on side @p s.
    Linear<Tensor<1, dim>>
    defect(const std::vector<Side> &sides, const unsigned int s, const unsigned int q) const
    {
      const Side            &own = sides[s], &other = sides[sides.size() - 1 - s];
      Linear<Tensor<1, dim>> result;
      if (form.scheme == Scheme::hdg)
        {
          for (unsigned int i = 0; i < own.indices.size(); ++i)
            result[own.indices[i]] = own.values(q, i);
          const Side &source       = own.cell->level() < other.cell->level() ? other : own;
          result[physical.m() - 1] = -trace(source.cell, source.face_no)[q];
          return result;
        }

      double weight = sides.size() == 1 ? 0 : 0.5;
      if (sides.size() == 2 && form.trace_weight)
        weight = form.trace_weight({own.cell, own.face_no, other.cell, other.face_no, false});
      for (const auto &[index, value] : jump(sides, q))
        result[index] = (s == 0 ? 1 : -1) * (1 - weight) * value;
      return result;
    }

    void
    add_face(const std::vector<Side> &sides)
    {
      for (unsigned int q = 0; q < sides[0].points.size(); ++q)
        {
          const double weight = sides[0].weights[q];
          if (form.scheme == Scheme::ldg)
            add_square(numerical, jump(sides, q), [&](const auto &value) {
              return weight * this->penalize(sides, q, value);
            });

          for (unsigned int s = 0; s < sides.size(); ++s)
            {
              const Side &side    = sides[s];
              const auto  defects = defect(sides, s, q);
              if (form.scheme == Scheme::hdg)
                add_square(numerical, defects, [&](const auto &value) {
                  return weight * side.viscosities[q] * side.lambda_over_h * value;
                });

              for (const auto &[index, value] : defects)
                {
                  std::vector<Tensor<1, dim>> &load = loads[side.cell][side.face_no][index];
                  load.resize(side.indices.size());
                  for (unsigned int i = 0; i < load.size(); ++i)
                    load[i] += (s == 0 ? weight : -weight) * (value * side.values(q, i)) *
                               sides[0].normals[q];
                }
            }
        }
    }

    void
    add_cell(const Cell &cell, const double eta)
    {
      on_cell.reinit(cell);
      const unsigned int size  = on_cell.dofs_per_cell;
      const auto         value = [&](const unsigned int i, const unsigned int q) {
        Tensor<1, dim> result;
        result[cell->get_fe().system_to_component_index(i).first] = on_cell.shape_value(i, q);
        return result;
      };

      FullMatrix<double> inverse_mass(size);
      for (const unsigned int q : on_cell.quadrature_point_indices())
        for (unsigned int i = 0; i < size; ++i)
          for (unsigned int j = 0; j < size; ++j)
            inverse_mass(i, j) += on_cell.JxW(q) * value(i, q) * value(j, q);
      inverse_mass.gauss_jordan();

      const auto indices = Base::indices_of(cell);
      for (const unsigned int q : on_cell.quadrature_point_indices())
        {
          const double weight = on_cell.JxW(q) * this->viscosity(cell, on_cell.quadrature_point(q));
          const auto   flux   = [&](const double factor) {
            return [this, factor, weight](const Tensor<2, dim> &tensor) {
              return factor * weight * this->stress(tensor);
            };
          };

          std::vector<Tensor<1, dim>> duals(size);
          for (unsigned int i = 0; i < size; ++i)
            for (unsigned int j = 0; j < size; ++j)
              duals[i] += inverse_mass(j, i) * value(j, q);

          Linear<Tensor<2, dim>> lifting;
          for (const auto &[face_no, face_loads] : loads[cell])
            {
              Linear<Tensor<2, dim>> part;
              for (const auto &[index, load] : face_loads)
                {
                  for (unsigned int i = 0; i < size; ++i)
                    part[index] += outer_product(duals[i], load[i]);
                  lifting[index] += part[index];
                }
              if (form.scheme == Scheme::br2)
                add_square(numerical, part, flux(eta));
            }
          if (form.scheme == Scheme::br2)
            add_square(numerical, lifting, flux(-1));

          for (unsigned int i = 0; i < size; ++i)
            lifting[indices[i]] -= this->gradient(on_cell, i, q);
          add_square(physical, lifting, flux(1));
        }
    }

    template <int rank, typename Weight>
    static void
    add_square(FullMatrix<double>              &matrix,
               const Linear<Tensor<rank, dim>> &linear,
               const Weight                    &weight)
    {
      for (const auto &[i, a] : linear)
        {
          const Tensor<rank, dim> weighted = weight(a);
          for (const auto &[j, b] : linear)
            if constexpr (rank == 1)
              matrix(i, j) += weighted * b;
            else
              matrix(i, j) += scalar_product(weighted, b);
        }
    }

    const Trace trace;

    /// By cell and face: the integrals of (u - u^).phi_i n.
    std::map<Cell, std::map<unsigned int, Linear<std::vector<Tensor<1, dim>>>>> loads;
  };
} // namespace DGDissipation::Testing

#endif
