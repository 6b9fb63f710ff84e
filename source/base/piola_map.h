#ifndef dg_dissipation_base_piola_map_h
#define dg_dissipation_base_piola_map_h

#include <deal.II/base/aligned_vector.h>
#include <deal.II/base/tensor.h>

#include <array>
#include <vector>

#include "base/broken_space.h"

namespace DGDissipation::internal
{
  /**
   * The matrix P of Piola and its gradient, in the points of one quadrature rule. MatrixFree has
   * them only for deal.II's own Raviart-Thomas kernels.
   */
  template <int dim>
  class PiolaMap
  {
  public:
    /// The data of one batch. On an affine mesh there is one matrix, and no gradient.
    struct View
    {
      const dealii::Tensor<2, dim, Simd> *matrices = nullptr;

      /// gradients[q][j][i][k] is the derivative of P_ij along x_k.
      const dealii::Tensor<3, dim, Simd> *gradients = nullptr;

      /// As on a mesh of bricks. scale() then multiplies by P.
      bool is_diagonal = false;

      template <int rank>
      DEAL_II_ALWAYS_INLINE dealii::Tensor<rank, dim, Simd>
                            scale(dealii::Tensor<rank, dim, Simd> tensor) const
      {
        for (unsigned int i = 0; i < dim; ++i)
          tensor[i] *= (*matrices)[i][i];
        return tensor;
      }

      const dealii::Tensor<2, dim, Simd> &
      matrix(const unsigned int q) const
      {
        return matrices[gradients != nullptr ? q : 0];
      }
    };

    PiolaMap(const BrokenSpace<dim> &space, unsigned int quadrature);

    View
    on_cell(const unsigned int batch) const
    {
      return cells.view(batch, is_diagonal);
    }

    View
    on_face(const unsigned int batch, const bool interior) const
    {
      return faces[interior ? 0 : 1].view(batch, is_diagonal);
    }

  private:
    struct Table
    {
      unsigned int                                        n_points = 1;
      dealii::AlignedVector<dealii::Tensor<2, dim, Simd>> matrices;
      dealii::AlignedVector<dealii::Tensor<3, dim, Simd>> gradients;

      void
      resize(unsigned int n_batches, unsigned int n_q_points, bool affine);

      /// Point q is point order[q] of the @p values, unless that is empty.
      template <typename Values>
      void
      fill(unsigned int                     batch,
           unsigned int                     lane,
           const Values                    &values,
           const std::vector<unsigned int> &order = {});

      View
      view(const std::size_t batch, const bool is_diagonal) const
      {
        return {&matrices[batch * n_points],
                gradients.empty() ? nullptr : &gradients[batch * n_points],
                is_diagonal};
      }
    };

    const bool           is_diagonal;
    Table                cells;
    std::array<Table, 2> faces;
  };
} // namespace DGDissipation::internal

#endif
