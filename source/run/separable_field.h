#ifndef dg_dissipation_run_separable_field_h
#define dg_dissipation_run_separable_field_h

#include <deal.II/lac/full_matrix.h>

#include <functional>
#include <vector>

#include "flow/flow_state.h"
#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  /// A row for each Gauss node of each cell of an axis, and a column for each function of it.
  using AxisFunctions = dealii::FullMatrix<double>;

  /**
   * The L2 projections into the cells of the functions that @p values gives in a point. They may
   * have up to @p n_waves periods along the axis.
   */
  AxisFunctions
  project_along(const Axis                                         &axis,
                unsigned int                                        n_nodes,
                std::size_t                                         n_waves,
                const std::function<std::vector<double>(double x)> &values);

  /// Those of 1, cos(t), sin(t), cos(2t) and so on up to sin(n t), where t goes from 0 to 2 pi.
  AxisFunctions
  project_waves(const Axis &axis, unsigned int n_nodes, std::size_t n_waves);

  /// Fills, for each component, a matrix with a row for each function of y and a column for each of
  /// x.
  using PlaneSource =
    std::function<void(std::size_t function_of_z, std::vector<dealii::FullMatrix<double>> &planes)>;

  /**
   * Sets the velocity of a @p state on a box to a sum of products of one function of each axis. The
   * coefficients come plane by plane, so that no rank holds them all. In two dimensions there is
   * one.
   */
  void
  sum_products(FlowState                        &state,
               const Parameters                 &parameters,
               const std::vector<AxisFunctions> &functions,
               const PlaneSource                &source);
} // namespace DGDissipation::internal

#endif
