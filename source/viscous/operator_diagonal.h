#ifndef dg_dissipation_viscous_operator_diagonal_h
#define dg_dissipation_viscous_operator_diagonal_h

#include <algorithm>
#include <array>
#include <vector>

#include "viscous/face_terms.h"
#include "viscous/user_form.h"

namespace DGDissipation::internal
{
  /**
   * Sums nu a_h(phi_i, phi_i) over cells and faces. A basis function may live on both sides of a
   * face, or in several places of a cell through constraints, so each is set up whole.
   */
  template <int dim, int n_components>
  class OperatorDiagonal
  {
  public:
    OperatorDiagonal(const UserForm<dim>                     &user,
                     const dealii::AffineConstraints<double> &constraints)
      : user(user)
      , gather(user.space.mapping, user.dof_handler, user.element, constraints)
      , diagonal(
          user.dof_handler.locally_owned_dofs(), relevant_indices(), user.space.communicator())
    {
      add_cells();
      if (user.form.traits.has_faces())
        add_faces();
      diagonal.values.compress(dealii::VectorOperation::add);
    }

    GhostedField &
    result()
    {
      return diagonal;
    }

  private:
    /// An entry, and the side of the face that it is on.
    using Share = std::pair<GatherEntry, unsigned int>;

    std::vector<dealii::types::global_dof_index>
    relevant_indices()
    {
      std::vector<dealii::types::global_dof_index> indices;
      for (const auto &cell : user.dof_handler.active_cell_iterators())
        if (!cell->is_artificial())
          {
            entries.clear();
            gather.append(cell, 0, entries);
            for (const GatherEntry &entry : entries)
              indices.push_back(entry.index);
          }
      return indices;
    }

    void
    collect(const typename dealii::Triangulation<dim>::cell_iterator &cell,
            const unsigned int                                        lane,
            const unsigned int                                        side)
    {
      entries.clear();
      gather.append(cell, lane, entries);
      for (const GatherEntry &entry : entries)
        shares[lane].emplace_back(entry, side);
    }

    /// Works off #shares, with one unknown per lane at a time.
    template <typename Energy>
    void
    probe(const std::vector<Simd *> &sides, const unsigned int size, const Energy &energy)
    {
      for (auto &list : shares)
        std::sort(list.begin(), list.end(), [](const Share &a, const Share &b) {
          return a.first.index < b.first.index;
        });

      while (std::any_of(shares.begin(), shares.end(), [](auto &list) { return !list.empty(); }))
        {
          for (Simd *values : sides)
            std::fill_n(values, size, Simd(0.));

          std::array<double *, n_lanes> targets{};
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
            if (auto &list = shares[lane]; !list.empty())
              {
                const auto index = list.back().first.index;
                targets[lane]    = &diagonal.values.local_element(diagonal.local_index(index));
                for (; !list.empty() && list.back().first.index == index; list.pop_back())
                  list.back().first.in(sides[list.back().second]) += list.back().first.weight;
              }

          for (Simd *values : sides)
            user.element.to_nodal(values);
          const Simd result = user.form.form.viscosity * energy();
          for (unsigned int lane = 0; lane < n_lanes; ++lane)
            if (targets[lane] != nullptr)
              *targets[lane] += result[lane];
        }
    }

    void
    add_cells()
    {
      const auto                      &loops = user.space.matrix_free();
      CellEvaluator<dim, n_components> cell(user.space);
      for (unsigned int batch = 0; batch < loops.n_cell_batches(); ++batch)
        {
          for (unsigned int lane = 0; lane < loops.n_active_entries_per_cell_batch(batch); ++lane)
            collect(loops.get_cell_iterator(batch, lane), lane, 0);
          cell.reinit(batch);
          probe({cell.begin_dof_values()}, cell.dofs_per_cell, [&] {
            cell.evaluate(dealii::EvaluationFlags::gradients);
            return user.form.material.on_cell(batch).integrate_energy(cell);
          });
        }
    }

    void
    add_faces()
    {
      const auto                  &loops = user.space.matrix_free();
      FaceTerms<dim, n_components> terms(user.form, false);
      for (unsigned int batch = 0; batch < user.form.tau.size(); ++batch)
        {
          terms.reinit(batch);
          std::vector<Simd *> sides;
          for (unsigned int side = 0; side < terms.n_sides; ++side)
            {
              sides.push_back(terms.evaluators[side].begin_dof_values());
              for (unsigned int l = 0; l < loops.n_active_entries_per_face_batch(batch); ++l)
                collect(loops.get_face_iterator(batch, l, side == 0).first, l, side);
            }
          probe(sides, terms.evaluators[0].dofs_per_cell, [&] {
            terms.evaluate(nullptr);
            Simd sum = 0.;
            for (unsigned int side = 0; side < terms.n_sides; ++side)
              sum += terms.penalty_term(side) + terms.consistency_term(side);
            return sum;
          });
        }
    }

    const UserForm<dim>                    &user;
    CellGather<dim>                         gather;
    std::vector<GatherEntry>                entries;
    std::array<std::vector<Share>, n_lanes> shares;
    GhostedField                            diagonal;
  };
} // namespace DGDissipation::internal

#endif
