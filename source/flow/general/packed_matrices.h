#ifndef dg_dissipation_flow_general_packed_matrices_h
#define dg_dissipation_flow_general_packed_matrices_h

#include <deal.II/lac/lapack_full_matrix.h>

#include <vector>

#include "flow/box/simd/pack.h"

namespace DGDissipation::internal
{
  /**
   * Symmetric matrices of one size, stored by their lower triangles. A product is as fast as the
   * memory can deliver them, so this is twice as fast as whole ones.
   */
  class PackedMatrices
  {
  public:
    PackedMatrices(const std::size_t count, const std::size_t size)
      : size(size)
      , entries(count * size * (size + 1) / 2)
    {}

    void
    set(const std::size_t index, const dealii::LAPACKFullMatrix<double> &matrix)
    {
      double *entry = &entries[start_of(index)];
      for (std::size_t i = 0; i < size; ++i)
        for (std::size_t j = 0; j <= i; ++j)
          *entry++ = matrix(j, i);
    }

    /// The two vectors must not overlap.
    void
    vmult(const std::size_t index, double *dst, const double *src) const
    {
      const double *row = &entries[start_of(index)];
      for (std::size_t i = 0; i < size; row += ++i)
        {
          const double factor = src[i];
          box::Pack    sums   = 0.;
          std::size_t  j      = 0;
          for (box::Pack entry, in, out; j + box::n_lanes <= i; j += box::n_lanes)
            {
              entry.load(row + j);
              in.load(src + j);
              out.load(dst + j);
              sums += entry * in;
              (out + factor * entry).store(dst + j);
            }

          double sum = row[i] * factor + box::sum_lanes(sums);
          for (; j < i; ++j)
            {
              sum += row[j] * src[j];
              dst[j] += row[j] * factor;
            }
          dst[i] = sum;
        }
    }

    const std::size_t size;

  private:
    std::size_t
    start_of(const std::size_t index) const
    {
      return index * size * (size + 1) / 2;
    }

    std::vector<double> entries;
  };

  inline void
  invert_definite(dealii::LAPACKFullMatrix<double> &matrix)
  {
    matrix.set_property(dealii::LAPACKSupport::symmetric);
    matrix.compute_cholesky_factorization();
    matrix.invert();
  }
} // namespace DGDissipation::internal

#endif
