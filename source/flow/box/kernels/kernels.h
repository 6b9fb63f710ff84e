#ifndef dg_dissipation_flow_box_kernels_kernels_h
#define dg_dissipation_flow_box_kernels_kernels_h

#include <array>
#include <memory>

#include "flow/box/cells/batch_geometry.h"

namespace DGDissipation::internal::box
{
  /// The traces on the two sides of an axis, from inside and from outside.
  struct AxisTraces
  {
    const Pack                 *inside;
    std::array<const Pack *, 2> outside;

    /**
     * Room for what the batch leaves on its upper faces, and what the batch below has left on the
     * lower ones. The latter is null unless one earlier batch lies below all lanes.
     */
    Pack       *for_above  = nullptr;
    const Pack *from_below = nullptr;
  };

  /// The factors on the terms of an axis.
  struct AxisWeights
  {
    double convection = 0, viscosity = 0, stabilization = 0;

    /// Within the viscous term: on the jump of u, and on the flux that multiplies that of v.
    double jump = 1, flux = 1;

    /// By side, null or one in the lanes whose convective flux the kernel must leave out.
    std::array<const Pack *, 2> open_lanes{};
  };

  /**
   * The arithmetic on one batch of cells, compiled for each dimension, method and degree. The
   * arrays are laid out as CellLayout says. Terms include the inverse mass matrix.
   */
  class Kernels
  {
  public:
    /// The kernels keep a reference to @p data.
    static std::unique_ptr<Kernels>
    create(const KernelData &data);

    virtual ~Kernels() = default;

    /// Writes the traces on both sides of an axis.
    virtual void
    compute_traces(unsigned int axis, const Pack *u, const Pack &speed, Pack *traces) const = 0;

    /**
     * Adds the cell integrals of convection and of the divergence penalty. With @p up_to_gradient
     * they may be off by a pressure gradient, which the projection removes.
     */
    virtual void
    add_cell_terms(const BatchGeometry &cells,
                   const Pack          *u,
                   const Pack          &speed,
                   const Terms         &weights,
                   bool                 up_to_gradient,
                   Pack                *result) const = 0;

    /// Adds the face integrals on one axis, and the viscous cell integral along it.
    virtual void
    add_axis_terms(unsigned int         axis,
                   const BatchGeometry &cells,
                   const Pack          *u,
                   const AxisTraces    &traces,
                   const AxisWeights   &weights,
                   Pack                *result) const = 0;

    /**
     * The cell problems of ModelSweep: replaces the load of z in @p field by q. @p viscosities has
     * nu_t in the nodes, which is taken from z first if @p update is set.
     */
    virtual void
    solve_for_potential(const BatchGeometry &cells,
                        bool                 update,
                        Pack                *viscosities,
                        Pack                *field) const = 0;

    /// The three steps of DirectProjection. The face unknowns are ordered by axis, then by side.
    virtual void
    project_on_cell(const BatchGeometry &cells,
                    Pack                *u,
                    Pack                *pressure,
                    Pack                *face_residuals) const = 0;

    virtual void
    solve_for_faces(const std::array<const Pack *, 3> &symbols, Pack *face_values) const = 0;

    virtual void
    correct_from_faces(const BatchGeometry &cells,
                       const Pack          *face_unknowns,
                       Pack                *u,
                       Pack                *pressure) const = 0;

    /// The velocity at the nodes of a nodal vector.
    virtual void
    to_nodes(const Pack *u, Pack *nodal_values) const = 0;

    /// The L2 projection of such values.
    virtual void
    from_nodes(const Pack *nodal_values, Pack *u) const = 0;
  };

  /// Instantiated in files of their own, since each takes long to compile.
  template <int dim, Method method>
  std::unique_ptr<Kernels>
  create_kernels(const KernelData &data);
} // namespace DGDissipation::internal::box

#endif
