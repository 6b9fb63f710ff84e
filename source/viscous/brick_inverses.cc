#include "viscous/brick_inverses.h"

#include <cstring>
#include <map>

#include "base/evaluator.h"
#include "base/semidefinite_factor.h"
#include "viscous/material.h"

namespace DGDissipation::internal
{
  namespace
  {
    /**
     * The energy of bending falls with the fourth power of the ratio of the edges, and the
     * round-off in the pivot of a rigid motion grows with its square. Up to this ratio they are far
     * apart.
     */
    constexpr double flattest_exact = 8, flattest = 20, smallest_pivot = 1e-10;

    /// The inverses of all shapes together may have so many entries.
    constexpr double most_entries = 4e6;

    /// A panel is the rows of a block that are summed at a time, in so many registers.
    constexpr std::size_t n_registers = 9, panel = n_lanes == 1 ? 2 * n_registers : n_registers;

    [[maybe_unused]] inline DEAL_II_ALWAYS_INLINE void
    add_product(Simd &sum, const double *entries, const Simd &x)
    {
      sum += entries[0] * x;
    }

    [[maybe_unused]] inline DEAL_II_ALWAYS_INLINE void
    add_product(Pair &sum, const double *entries, const Simd &x)
    {
      sum += Pair{entries[0], entries[1]} * x[0];
    }

    /// Appends a block, panel by panel and within a panel column by column.
    void
    pack(const dealii::FullMatrix<double> &block, std::vector<double> &entries)
    {
      for (std::size_t first = 0; first < block.m(); first += panel)
        for (std::size_t j = 0; j < block.n(); ++j)
          for (std::size_t i = first; i < first + panel; ++i)
            entries.push_back(i < block.m() ? block(i, j) : 0);
    }

    /// Writes up to a panel beyond the end of @p y. Returns the next block.
    const double *
    multiply_packed(const double *entries, const std::size_t n, const Simd *x, Simd *y)
    {
      for (std::size_t first = 0; first < n; first += panel)
        {
          std::array<std::conditional_t<n_lanes == 1, Pair, Simd>, n_registers> sums{};
          for (std::size_t j = 0; j < n; ++j, entries += panel)
#pragma GCC unroll 9
            for (std::size_t i = 0; i < n_registers; ++i)
              add_product(sums[i], entries + i * (panel / n_registers), x[j]);
          std::memcpy(static_cast<void *>(y + first), sums.data(), sizeof(sums));
        }
      return entries;
    }

    /// basis matrix^+ basis^T. A diagonal entry far below @p stiffest is the round-off of a
    /// translation.
    dealii::FullMatrix<double>
    invert_in_basis(dealii::FullMatrix<double>        matrix,
                    const dealii::FullMatrix<double> &basis,
                    const double                      stiffest)
    {
      for (std::size_t i = 0; i < matrix.m(); ++i)
        matrix(i, i) = matrix(i, i) > 1e-13 * stiffest ? matrix(i, i) : 0;

      const SemidefiniteFactor   factor(matrix, smallest_pivot);
      dealii::FullMatrix<double> solutions(basis), inverse(basis.m());
      if (basis.empty())
        return inverse;
      for (std::size_t i = 0; i < basis.m(); ++i)
        factor.solve(&solutions(i, 0), 1);
      basis.mTmult(inverse, solutions);
      return inverse;
    }
  } // namespace


  template <int dim>
  BrickInverses<dim>::BrickInverses(const BrokenSpace<dim>    &space,
                                    const FastDiagonalization &diagonalization,
                                    const Stress               stress)
    : parts(space.local_space.n_nodes_1d())
    , shapes(space.matrix_free().n_cell_batches())
    , argument(parts.starts.back() + panel)
    , image(argument.size())
  {
    std::map<std::array<double, dim>, std::shared_ptr<const Shape>> known;
    CellEvaluator<dim, 1>                                           cell(space);
    for (unsigned int batch = 0; batch < shapes.size(); ++batch)
      {
        cell.reinit(batch);
        const dealii::Tensor<2, dim, Simd> axes     = cell.inverse_jacobian(0);
        bool                               is_alike = space.is_cartesian(batch);
        std::array<double, dim>            sizes;
        for (unsigned int d = 0; d < dim; ++d)
          {
            // The vertices of equal cells differ by round-off.
            const double size = axes[d][d][0], unit = std::exp2(std::ilogb(size) - 42);
            sizes[d] = unit * std::round(size / unit);
            for (unsigned int v = 1; v < space.matrix_free().n_active_entries_per_cell_batch(batch);
                 ++v)
              is_alike = is_alike && std::abs(axes[d][d][v] - size) <= unit;
          }
        const auto [low, high] = std::minmax_element(sizes.begin(), sizes.end());
        if (!is_alike || !(*low > 0 && *high <= flattest * *low))
          continue;
        if (known.count(sizes) == 0 &&
            (known.size() + 1) * std::pow(parts.starts.back(), 2) <= most_entries * parts.n_parts)
          known[sizes] = std::make_shared<Shape>(
            Shape{invert(space, diagonalization, stress, batch), *high <= flattest_exact * *low});
        if (known.count(sizes) > 0)
          shapes[batch] = known[sizes];
      }
  }


  template <int dim>
  std::vector<double>
  BrickInverses<dim>::invert(const BrokenSpace<dim>    &space,
                             const FastDiagonalization &modes,
                             const Stress               stress,
                             const unsigned int         batch) const
  {
    // The modes span the local space, and each lies in one part.
    const unsigned int n = space.local_space.n_nodes_1d(), n_nodes = parts.starts.back() / dim;
    std::array<std::vector<unsigned int>, MirrorParts<dim>::n_parts> members;
    for (unsigned int i = 0; i < dim * n_nodes; ++i)
      {
        unsigned int part = 0;
        for (unsigned int axis = 0, c = i / n_nodes, rest = i; axis < dim; ++axis, rest /= n)
          part += (modes.is_odd(c, axis, rest % n) != (axis == c) ? 1U : 0U) << axis;
        members[part].push_back(i);
      }

    std::vector<dealii::FullMatrix<double>> matrices, bases;
    std::size_t                             largest = 0;
    for (std::size_t b = 0; b < members.size(); ++b)
      {
        largest = std::max<std::size_t>(largest, matrices.emplace_back(members[b].size()).m());
        bases.emplace_back(parts.starts[b + 1] - parts.starts[b], members[b].size());
      }

    // One product gives a column of every block.
    CellEvaluator<dim> cell(space);
    cell.reinit(batch);
    Simd *const field     = cell.begin_dof_values();
    const auto  transform = [&](const bool to_modes) {
      for (std::size_t c = 0; c < dim; ++c)
        modes.transform(c, to_modes, field + c * n_nodes, field + c * n_nodes);
    };
    double stiffest = 0;
    for (std::size_t j = 0; j < largest; ++j)
      {
        std::fill_n(field, dim * n_nodes, Simd(0.));
        for (const std::vector<unsigned int> &list : members)
          if (j < list.size())
            field[list[j]] = 1.;
        transform(false);
        parts.split(field, argument.data());
        cell.evaluate(dealii::EvaluationFlags::gradients);
        ViscousFlux{stress}.submit(cell);
        cell.integrate(dealii::EvaluationFlags::gradients);
        transform(true);
        for (std::size_t b = 0; b < members.size(); ++b)
          if (j < members[b].size())
            {
              for (std::size_t i = 0; i < members[b].size(); ++i)
                stiffest = std::max(stiffest, matrices[b](i, j) = field[members[b][i]][0]);
              for (std::size_t i = 0; i < bases[b].m(); ++i)
                bases[b](i, j) = argument[parts.starts[b] + i][0] / parts.n_parts;
            }
      }

    std::vector<double> blocks;
    for (std::size_t b = 0; b < members.size(); ++b)
      {
        dealii::FullMatrix<double> inverse = invert_in_basis(matrices[b], bases[b], stiffest);
        for (std::size_t i = 0; i < inverse.m(); ++i)
          for (std::size_t j = 0; j < inverse.n(); ++j)
            inverse(i, j) /= parts.multiplicities[parts.starts[b] + j];
        pack(inverse, blocks);
      }
    return blocks;
  }


  template <int dim>
  void
  BrickInverses<dim>::solve(const unsigned int batch, Simd *x, const Simd *load) const
  {
    parts.split(load, argument.data());
    const double *block = shapes[batch]->blocks.data();
    for (unsigned int b = 0; b < parts.n_parts; ++b)
      block = multiply_packed(block,
                              parts.starts[b + 1] - parts.starts[b],
                              &argument[parts.starts[b]],
                              &image[parts.starts[b]]);
    parts.join(image.data(), x);
  }


  template class BrickInverses<1>;
  template class BrickInverses<2>;
  template class BrickInverses<3>;
} // namespace DGDissipation::internal
