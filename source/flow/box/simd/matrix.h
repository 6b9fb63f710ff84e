#ifndef dg_dissipation_flow_box_simd_matrix_h
#define dg_dissipation_flow_box_simd_matrix_h

#include "flow/box/simd/lines.h"

namespace DGDissipation::internal::box
{
  /**
   * A small matrix in each lane, whose rows and vectors are Lines. It has the operations of
   * deal.II's Tensor, whose loops and copies keep a Pack out of the registers and take five times
   * as long.
   */
  template <int n>
  struct Matrix : std::array<Line<n>, n>
  {};

  /// As load() and store(), for a @p stride that is known only at run time.
  template <int n>
  inline DG_DISSIPATION_INLINE Line<n>
                               read(const Pack *first, const std::ptrdiff_t stride)
  {
    return make_line<n>([&](const int i) { return first[i * stride]; });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE void
  write(const Line<n> &value, Pack *first, const std::ptrdiff_t stride)
  {
    static_for<n>([&](const int i) { first[i * stride] = value[i]; });
  }

  /// The matrix with the rows function(i).
  template <int n, typename Function>
  inline DG_DISSIPATION_INLINE Matrix<n>
                               make_matrix(const Function &function)
  {
    Matrix<n> matrix;
    static_for<n>([&](const int i) DG_DISSIPATION_INLINE {
      const Line<n> row = function(i);
      static_for<n>([&](const int j) DG_DISSIPATION_INLINE { matrix[i][j] = row[j]; });
    });
    return matrix;
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Matrix<n>
                               operator+(const Matrix<n> &left, const Matrix<n> &right)
  {
    return make_matrix<n>([&](const int i) DG_DISSIPATION_INLINE { return left[i] + right[i]; });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Matrix<n>
                               operator-(const Matrix<n> &left, const Matrix<n> &right)
  {
    return make_matrix<n>([&](const int i) DG_DISSIPATION_INLINE { return left[i] - right[i]; });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Matrix<n>
                               operator*(const Pack &factor, const Matrix<n> &matrix)
  {
    return make_matrix<n>([&](const int i) DG_DISSIPATION_INLINE { return factor * matrix[i]; });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Line<n>
                               operator*(const Matrix<n> &matrix, const Line<n> &vector)
  {
    return make_line<n>([&](const int i)
                          DG_DISSIPATION_INLINE { return inner(matrix[i], vector); });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Matrix<n>
                               transpose(const Matrix<n> &matrix)
  {
    return make_matrix<n>([&](const int i) DG_DISSIPATION_INLINE {
      return make_line<n>([&](const int j) DG_DISSIPATION_INLINE { return matrix[j][i]; });
    });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Line<n>
                               operator*(const Line<n> &vector, const Matrix<n> &matrix)
  {
    return transpose(matrix) * vector;
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Matrix<n>
                               operator*(const Matrix<n> &left, const Matrix<n> &right)
  {
    return make_matrix<n>([&](const int i) DG_DISSIPATION_INLINE { return left[i] * right; });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Pack
  trace(const Matrix<n> &matrix)
  {
    return n == 2 ? matrix[0][0] + matrix[1][1] :
                    matrix[0][0] + matrix[1][1] + matrix[n - 1][n - 1];
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Pack
  inner(const Matrix<n> &left, const Matrix<n> &right)
  {
    return trace(left * transpose(right));
  }

  /// det(A) A^-T.
  template <int n>
  inline DG_DISSIPATION_INLINE Matrix<n>
                               cofactors(const Matrix<n> &a)
  {
    return make_matrix<n>([&](const int i) DG_DISSIPATION_INLINE {
      return make_line<n>([&](const int j) DG_DISSIPATION_INLINE {
        const int k = (i + 1) % n, l = (j + 1) % n, p = (i + 2) % n, q = (j + 2) % n;
        return n == 3 ? a[k][l] * a[p][q] - a[k][q] * a[p][l] : i == j ? a[k][l] : -a[k][l];
      });
    });
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Pack
  determinant(const Matrix<n> &matrix)
  {
    return inner(matrix[0], cofactors(matrix)[0]);
  }

  template <int n>
  inline DG_DISSIPATION_INLINE Matrix<n>
                               invert(const Matrix<n> &matrix)
  {
    return (1. / determinant(matrix)) * transpose(cofactors(matrix));
  }
} // namespace DGDissipation::internal::box

#endif
