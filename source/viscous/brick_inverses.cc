#include "viscous/brick_inverses.h"
#include "base/evaluator.h"
#include "base/semidefinite_factor.h"
#include "viscous/material.h"
#include <map>

namespace DGDissipation::internal
{
  namespace
  {
    /// The energy of bending falls with the fourth power of the ratio of the edges.
    constexpr double flattest_exact = 8, flattest = 200;

    /// The inverses of all shapes together may have so many entries.
    constexpr double most_entries = 4e6;
  } // namespace


  template <int dim>
  BrickInverses<dim>::BrickInverses(const BrokenSpace<dim>    &space,
                                    const FastDiagonalization &diagonalization,
                                    const Stress               stress)
    : modes(&diagonalization)
    , n_nodes(dealii::Utilities::fixed_power<dim>(space.local_space.n_nodes_1d()))
    , blocks(1U << dim)
    , shapes(space.matrix_free().n_cell_batches())
    , part(dim * n_nodes)
    , image(dim * n_nodes)
  {
    // A mirror also reverses the component along its axis.
    const unsigned int n = space.local_space.n_nodes_1d();
    for (unsigned int i = 0; i < dim * n_nodes; ++i)
      {
        unsigned int parities = 0;
        for (unsigned int axis = 0, c = i / n_nodes, rest = i; axis < dim; ++axis, rest /= n)
          parities += (modes->is_odd(c, axis, rest % n) != (axis == c) ? 1U : 0U) << axis;
        blocks[parities].push_back(i);
      }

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
            (known.size() + 1) * std::pow(dim * n_nodes, 2) <= most_entries * blocks.size())
          known[sizes] =
            std::make_shared<Shape>(invert(space, stress, batch, *high <= flattest_exact * *low));
        if (known.count(sizes) > 0)
          shapes[batch] = known[sizes];
      }
  }


  template <int dim>
  void
  BrickInverses<dim>::transform(const bool to_modes, const Simd *in, Simd *out) const
  {
    for (unsigned int c = 0; c < dim; ++c)
      modes->transform(c, to_modes, in + c * n_nodes, out + c * n_nodes);
  }


  template <int dim>
  typename BrickInverses<dim>::Shape
  BrickInverses<dim>::invert(const BrokenSpace<dim> &space,
                             const Stress            stress,
                             const unsigned int      batch,
                             const bool              is_exact) const
  {
    std::vector<dealii::FullMatrix<double>> matrices;
    std::size_t                             largest = 0;
    for (const std::vector<unsigned int> &block : blocks)
      largest = std::max<std::size_t>(largest, matrices.emplace_back(block.size()).m());

    // One product gives a column of every block.
    CellEvaluator<dim> cell(space);
    cell.reinit(batch);
    double stiffest = 0;
    for (std::size_t j = 0; j < largest; ++j)
      {
        part.fill(Simd(0.));
        for (const std::vector<unsigned int> &block : blocks)
          if (j < block.size())
            part[block[j]] = 1.;
        transform(false, part.data(), part.data());
        cell.evaluate(dealii::EvaluationFlags::gradients, part.data());
        ViscousFlux{stress}.submit(cell);
        cell.integrate(dealii::EvaluationFlags::gradients, image.data());
        transform(true, image.data(), image.data());
        for (std::size_t b = 0; b < blocks.size(); ++b)
          for (std::size_t i = 0; i < blocks[b].size() && j < blocks[b].size(); ++i)
            stiffest = std::max(stiffest, matrices[b](i, j) = image[blocks[b][i]][0]);
      }

    Shape shape{{}, is_exact};
    for (dealii::FullMatrix<double> &matrix : matrices)
      {
        // The energy of a translation is round-off.
        const std::size_t n = matrix.m();
        for (std::size_t i = 0; i < n; ++i)
          matrix(i, i) = matrix(i, i) > 1e-13 * stiffest ? matrix(i, i) : 0;

        const SemidefiniteFactor factor(matrix);
        std::vector<double>     &inverse = shape.inverses.emplace_back(n * n);
        for (std::size_t j = 0; j < n; ++j)
          {
            inverse[j * n + j] = 1;
            factor.solve(&inverse[j * n], 1);
          }
      }
    return shape;
  }


  template <int dim>
  void
  BrickInverses<dim>::solve(const unsigned int batch, Simd *x, const Simd *load) const
  {
    transform(true, load, x);
    for (std::size_t b = 0; b < blocks.size(); ++b)
      {
        // Four columns at a time keep the sums in registers for longer.
        const std::size_t n         = blocks[b].size();
        const double     *column    = shapes[batch]->inverses[b].data();
        Simd *__restrict const sums = image.data();
        std::fill_n(sums, n, Simd(0.));
        std::size_t j = 0;
        for (; j + 4 <= n; j += 4, column += 4 * n)
          {
            const std::array<Simd, 4> f{
              {x[blocks[b][j]], x[blocks[b][j + 1]], x[blocks[b][j + 2]], x[blocks[b][j + 3]]}};
            for (std::size_t i = 0; i < n; ++i)
              sums[i] += (column[i] * f[0] + column[n + i] * f[1]) +
                         (column[2 * n + i] * f[2] + column[3 * n + i] * f[3]);
          }
        for (; j < n; ++j, column += n)
          for (std::size_t i = 0; i < n; ++i)
            sums[i] += column[i] * x[blocks[b][j]];
        for (std::size_t i = 0; i < n; ++i)
          x[blocks[b][i]] = sums[i];
      }
    transform(false, x, x);
  }


  template class BrickInverses<1>;
  template class BrickInverses<2>;
  template class BrickInverses<3>;
} // namespace DGDissipation::internal
