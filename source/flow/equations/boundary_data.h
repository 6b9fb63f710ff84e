#ifndef dg_dissipation_flow_equations_boundary_data_h
#define dg_dissipation_flow_equations_boundary_data_h

#include <deal.II/dofs/dof_handler.h>

#include <array>
#include <map>
#include <optional>
#include <set>
#include <vector>

#include "base/cell_values.h"
#include "grid/mesh.h"


namespace DGDissipation::internal
{
  /**
   * The velocity g of one boundary face, projected onto Q_k. Its values are those in k + 1 Gauss
   * points along the axes of the cell, but for the normal one, which has a single point.
   */
  struct FaceValues
  {
    /// The number of the cell in a nodal vector, and that of the face in the cell.
    std::size_t  place;
    unsigned int face_no;

    /// The Cartesian components.
    std::array<CellValues, 3> velocity = {};

    /// g.n times the area, over that on the unit cell.
    CellValues flux = {};
  };

  /// Of all faces of this rank that have a given velocity.
  using BoundaryValues = std::vector<FaceValues>;

  /**
   * The boundaries of a run, with their velocities at one time. Functions are collective.
   *
   * Without an outflow, g must have no net flux. What quadrature leaves of that is taken off g.n.
   */
  class BoundaryData
  {
  public:
    using Id = dealii::types::boundary_id;

    /// No boundary.
    BoundaryData() = default;

    template <int mesh_dim>
    BoundaryData(const Mesh<mesh_dim>               &mesh,
                 const dealii::DoFHandler<mesh_dim> &nodal_dofs,
                 unsigned int                        degree);

    /**
     * Returns whether #values have changed. Data that are not finite or have a net flux are an
     * InputError at time zero, and a RunError later.
     */
    bool
    update(double time);

    /// Throws that InputError if the data go wrong at one of some times up to @p end_time.
    void
    check_until(double end_time) const;

    /// dg/dt, from differences over two such @p steps from @p time on.
    BoundaryValues
    rates(double time, double step) const;

    /// Whether energy can enter or leave.
    bool
    does_work() const
    {
      return has_velocity || !outflows.empty();
    }

    /// Whether the constraint has a right-hand side.
    bool
    has_inflow() const
    {
      return !crossed.empty();
    }

    /// Whether a velocity varies in time.
    bool is_unsteady = false;

    BoundaryValues values;

    /// The boundaries whose g.n has not been zero so far, and the outflows.
    std::set<Id> crossed, outflows;

    /// The square of the norm that a flow has at the largest speed of the boundary.
    double squared_scale = 0;

  private:
    /// The k + 8 Gauss points per axis of a face. The area vectors are those of FaceValues::flux.
    struct FacePoints
    {
      Id                                 id;
      std::vector<std::array<double, 3>> positions, areas;
    };

    struct Sample
    {
      BoundaryValues values;
      std::set<Id>   crossed;
      double         largest_square = 0;
    };

    /// Throws InputError.
    Sample
    sample(double time) const;

    /// The same for a run that is under way.
    Sample
    sample_in_run(double time) const;

    /// g in the points of each face.
    std::vector<std::vector<std::array<double, 3>>>
    evaluate(double time) const;

    void
    project(FaceValues                               &face,
            const FacePoints                         &points,
            const std::vector<std::array<double, 3>> &g) const;

    std::map<Id, Boundary> boundaries;
    bool                   has_velocity = false;
    unsigned int           dim          = 0;
    double                 volume       = 0;
    MPI_Comm               communicator = MPI_COMM_SELF;

    /// In the order of #values.
    std::vector<FacePoints> faces;
    std::vector<double>     weights;

    /// From the points along an axis to the nodes.
    dealii::FullMatrix<double> projector;

    std::optional<double> present_time;
  };

} // namespace DGDissipation::internal

#endif
