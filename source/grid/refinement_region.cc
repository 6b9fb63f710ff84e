#include "grid/refinement_region.h"

#include "base/errors.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  template <int dim>
  RefinementRegion<dim>::RefinementRegion(const std::string &expression)
  {
    const std::string variables = FunctionParser<dim>::default_variable_names();
    try
      {
        function.initialize(variables, expression, {{"pi", numbers::PI}});
        // The expression is parsed when it is first evaluated.
        function.value(Point<dim>());
      }
    catch (const ExceptionBase &)
      {
        throw InputError("The refinement region \"" + expression + "\" is not an expression in " +
                         variables + " and pi.");
      }
  }

  template <int dim>
  bool
  RefinementRegion<dim>::contains(const Point<dim> &x) const
  {
    return function.value(x) > 0;
  }

  template class RefinementRegion<2>;
  template class RefinementRegion<3>;
} // namespace DGDissipation::internal
