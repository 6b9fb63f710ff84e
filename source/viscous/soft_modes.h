#ifndef dg_dissipation_viscous_soft_modes_h
#define dg_dissipation_viscous_soft_modes_h

#include <deal.II/base/aligned_vector.h>

#include <cmath>

#include "base/lanes.h"

namespace DGDissipation::internal
{
  /**
   * The fields that a stress ignores, projected into the space of a batch of cells. A fast
   * diagonalization misses them. On a curved cell the space may not hold such a field, and what
   * comes closest is a soft mode with little energy. The soft modes are orthonormal in
   * (C grad u, grad v)_K, and the null modes as arrays.
   */
  template <typename Number>
  class SoftModes
  {
  public:
    /// Of a field. Its #extent is the energy that it would have if it varied across the cell.
    struct Measures
    {
      Number extent, energy;
    };

    SoftModes() = default;

    /**
     * project(m, mode) writes the projection of field m, and returns the extent of the field.
     * measure(mode, image) writes the stiffness matrix times the mode, and returns its Measures.
     */
    template <typename Project, typename Measure>
    SoftModes(const std::size_t size,
              const std::size_t n_modes,
              const Project    &project,
              const Measure    &measure)
      : size(size)
      , modes(n_modes * size)
      , is_null(n_modes)
    {
      using std::sqrt;
      dealii::AlignedVector<Number> images(modes.size());
      for (std::size_t m = 0; m < n_modes; ++m)
        {
          Number *const mode = &modes[m * size], *const image = &images[m * size];
          const Number field_extent = project(m, mode);
          for (const bool by_energy : {true, false})
            for (std::size_t l = 0; l < m; ++l)
              add(l,
                  by_energy ? (is_null[l] - 1.) * inner(mode, &images[l * size], size) :
                              -1. * is_null[l] * overlap(l, mode),
                  mode);

          // A field that the space does not hold may leave nothing but round-off.
          const Measures measures = measure(mode, image);
          const Number   exists   = exceeds(measures.extent, 1e-12 * field_extent);
          is_null[m]              = 1. - exceeds(measures.energy, 1e-13 * measures.extent);
          const Number norm   = is_null[m] * overlap(m, mode) + (1. - is_null[m]) * measures.energy;
          const Number factor = quotient_or_zero(exists, sqrt(norm));
          for (std::size_t i = 0; i < size; ++i)
            {
              mode[i] *= factor;
              image[i] *= factor;
            }
        }
    }

    /// Adds the solution for @p load within the soft modes.
    void
    add_solution(Number *x, const Number *load) const
    {
      for (std::size_t m = 0; m < is_null.size(); ++m)
        if (const Number is_soft = 1. - is_null[m]; !is_zero(is_soft))
          add(m, is_soft * overlap(m, load), x);
    }

    /// Takes out what round-off has put into the null space, where no step could reduce it.
    void
    deflate(Number *residual) const
    {
      for (std::size_t m = 0; m < is_null.size(); ++m)
        if (!is_zero(is_null[m]))
          add(m, -1. * is_null[m] * overlap(m, residual), residual);
    }

    /// Of the matrix of add_solution().
    Number
    trace() const
    {
      Number sum = 0.;
      for (std::size_t m = 0; m < is_null.size(); ++m)
        sum += (1. - is_null[m]) * overlap(m, &modes[m * size]);
      return sum;
    }

  private:
    Number
    overlap(const std::size_t m, const Number *x) const
    {
      return inner(&modes[m * size], x, size);
    }

    void
    add(const std::size_t m, const Number factor, Number *x) const
    {
      for (std::size_t i = 0; i < size; ++i)
        x[i] += factor * modes[m * size + i];
    }

    std::size_t                   size = 0;
    dealii::AlignedVector<Number> modes;

    /// One in the lanes where a mode has no energy.
    dealii::AlignedVector<Number> is_null;
  };
} // namespace DGDissipation::internal

#endif
