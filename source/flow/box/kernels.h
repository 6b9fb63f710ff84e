#ifndef dg_dissipation_flow_box_kernels_h
#define dg_dissipation_flow_box_kernels_h

#include <array>
#include <memory>

#include "flow/box/cell_layout.h"
#include "flow/box/simd.h"
#include "flow/terms.h"
#include "grid/axis.h"
#include "viscous/face_flux.h"

namespace DGDissipation::internal::box
{
  /// What the kernels know about the scheme and the cells.
  struct KernelData
  {
    KernelData(unsigned int dim, const SchemeSettings &scheme, const std::array<Axis, 3> &axes);

    SchemeSettings scheme;
    CellLayout     layout;
    ModalBasis     basis;

    /// The edge lengths of a cell, and its volume.
    std::array<double, 3> h;
    double                volume;

    /// See unit_face_flux().
    FaceFlux<double> face_flux;

    /// The divergence penalty of a cell, divided by U_K.
    double divergence_penalty;

    /// For each axis, sigma_a / h.
    std::array<std::vector<double>, 3> sigma;

    /// The inverse of D D^T for each pressure mode, where D is the divergence on a cell.
    std::vector<double> inverse_laplacian;
  };

  /// The traces on the two sides of an axis, from inside and from outside.
  struct AxisTraces
  {
    const Simd                 *inside;
    std::array<const Simd *, 2> outside;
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
    compute_traces(unsigned int axis, const Simd *u, const Simd &speed, Simd *traces) const = 0;

    /// Adds the cell integrals of convection and of the divergence penalty.
    virtual void
    add_cell_terms(const Simd *u, const Simd &speed, const Terms &weights, Simd *result) const = 0;

    /// Adds the face integrals on one axis, and the viscous cell integral along it.
    virtual void
    add_axis_terms(unsigned int      axis,
                   const Simd       *u,
                   const AxisTraces &traces,
                   const Terms      &weights,
                   Simd             *result) const = 0;

    /// The three steps of Projection. The face unknowns are ordered by axis, then by side.
    virtual void
    project_on_cell(Simd *u, Simd *pressure, Simd *face_residuals) const = 0;

    virtual void
    solve_for_faces(const std::array<const Simd *, 3> &symbols, Simd *face_values) const = 0;

    virtual void
    correct_from_faces(const Simd *face_unknowns, Simd *u, Simd *pressure) const = 0;

    /// The velocity at the nodes of a nodal vector.
    virtual void
    to_nodes(const Simd *u, Simd *nodal_values) const = 0;
  };

  /// Instantiated in files of their own, since each takes long to compile.
  template <int dim, Method method>
  std::unique_ptr<Kernels>
  create_kernels(const KernelData &data);
} // namespace DGDissipation::internal::box

#endif
