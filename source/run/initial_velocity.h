#ifndef dg_dissipation_run_initial_velocity_h
#define dg_dissipation_run_initial_velocity_h

#include <deal.II/base/function.h>

#include <array>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "io/input/expression.h"
#include "io/input/parameters.h"

namespace DGDissipation::internal
{
  /// The field that Flow/Initial velocity describes.
  template <int dim>
  class InitialVelocity : public dealii::Function<dim>
  {
  public:
    explicit InitialVelocity(const Parameters &parameters);

    /// Gives zero for a value that is not finite, so that no rank leaves a collective call.
    double
    value(const dealii::Point<dim> &point, unsigned int component) const override;

    void
    vector_value(const dealii::Point<dim> &point, dealii::Vector<double> &values) const override;

    /// Throws InputError on all ranks if the field has a pole, or a value so far was not finite.
    void
    check_finite(MPI_Comm communicator) const;

    std::vector<std::string>
    warnings() const;

  private:
    std::array<double, 2>
    taylor_green(const dealii::Point<dim> &point) const;

    const MeshSettings      mesh;
    std::vector<Expression> expressions;

    /// The vortex's factors in the last point. On a box the next one shares most coordinates.
    struct Wave
    {
      double coordinate = std::numeric_limits<double>::infinity(), sine = 1, cosine = 0;
    };
    mutable std::array<Wave, 3> waves;

    /// The first point where the field was not finite.
    mutable std::optional<std::array<double, 3>> bad_point;
  };
} // namespace DGDissipation::internal

#endif
