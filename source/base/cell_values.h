#ifndef dg_dissipation_base_cell_values_h
#define dg_dissipation_base_cell_values_h

#include <deal.II/lac/full_matrix.h>

#include <array>
#include <cstddef>
#include <vector>

namespace DGDissipation::internal
{
  /// Takes the values in @p n_nodes Gauss points of [0, 1] to those of their polynomial in @p
  /// points.
  dealii::FullMatrix<double>
  interpolation_matrix(unsigned int n_nodes, const std::vector<double> &points);

  /// The points of a Gauss rule on [0, 1].
  std::vector<double>
  gauss_points(unsigned int n);

  /// Values on a grid of points in a cell, with x running fastest.
  class CellValues
  {
  public:
    void
    assign(const std::array<std::size_t, 3> &new_extents, const double *first);

    /// With @p n points along each of @p dim axes.
    void
    assign(const unsigned int dim, const std::size_t n, const double *first)
    {
      assign({{n, n, dim == 3 ? n : 1}}, first);
    }

    /// Multiplies each line along an axis by @p matrix.
    void
    transform(unsigned int axis, const dealii::FullMatrix<double> &matrix);

    std::array<std::size_t, 3> extents{};
    std::vector<double>        values;

  private:
    std::vector<double> scratch;
  };
} // namespace DGDissipation::internal

#endif
