#ifndef dg_dissipation_run_stored_velocity_h
#define dg_dissipation_run_stored_velocity_h

#include <deal.II/base/function.h>
#include <deal.II/base/polynomial.h>

#include <array>
#include <map>
#include <vector>

#include "io/input/parameters.h"
#include "io/output/checkpoint.h"

namespace DGDissipation::internal
{
  /// Opens the checkpoint that Flow/Initial state names, by its file or its folder. Collective.
  CheckpointReader
  open_initial_state(const Parameters &parameters, MPI_Comm communicator);

  /// Whether a run with these entries has the mesh, the method and the degree of the checkpoint.
  bool
  has_same_space(const CheckpointReader &checkpoint,
                 const Entries          &identity,
                 const Entries          &defaults);

  /**
   * The velocity in the checkpoint of a box, for a run on another mesh or with another degree. A
   * periodic axis repeats it, so the new box may be a multiple of the old one.
   */
  template <int dim>
  class StoredVelocity : public dealii::Function<dim>
  {
  public:
    /// Collective. Throws InputError if the checkpoint is damaged, or does not fit the domain.
    StoredVelocity(const CheckpointReader &checkpoint,
                   const Parameters       &parameters,
                   MPI_Comm                communicator);

    void
    vector_value(const dealii::Point<dim> &point, dealii::Vector<double> &values) const override;

    /// Collective. The exact mean of u_x, which the quadrature of another mesh misses.
    double
    mean_along_x() const;

    /// Collective. Throws InputError if a cell could not be read, or the file has been replaced.
    void
    check_reads() const;

  private:
    /// In physical components.
    const std::vector<double> &
    cell(const std::array<unsigned int, 3> &position) const;

    const CheckpointReader &checkpoint;
    const Parameters       &parameters;
    MPI_Comm                communicator;
    Parameters              source;

    std::vector<dealii::Polynomials::Polynomial<double>> basis;

    mutable std::map<std::array<unsigned int, 3>, std::vector<double>> cache;
    mutable bool                                                       has_failed = false;
  };
} // namespace DGDissipation::internal

#endif
