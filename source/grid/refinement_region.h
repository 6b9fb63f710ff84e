#ifndef dg_dissipation_grid_refinement_region_h
#define dg_dissipation_grid_refinement_region_h

#include <deal.II/base/function_parser.h>

#include <string>

namespace DGDissipation::internal
{
  /// The points at which MeshSettings::refinement_region is positive.
  template <int dim>
  class RefinementRegion
  {
  public:
    /// Throws InputError if @p expression cannot be evaluated.
    explicit RefinementRegion(const std::string &expression);

    bool
    contains(const dealii::Point<dim> &x) const;

  private:
    dealii::FunctionParser<dim> function;
  };
} // namespace DGDissipation::internal

#endif
