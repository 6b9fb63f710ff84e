#ifndef dg_dissipation_viscous_material_h
#define dg_dissipation_viscous_material_h

#include <deal.II/base/aligned_vector.h>

#include "base/point_kernels.h"
#include "viscous/stress_law.h"

namespace DGDissipation::internal
{
  /**
   * The flux nu C grad u on a batch of cells, or on one side of a batch of faces. Every integral of
   * the library goes through it. Here nu is only the variable factor of the viscosity.
   */
  struct ViscousFlux
  {
    /**
     * Calls @p loop with a function that copies a flux like this one. For the plain gradient the
     * copy is a constant, so that the compiler removes the branches from the loop.
     */
    template <typename Loop>
    DEAL_II_ALWAYS_INLINE void
    specialize(const Loop &loop) const
    {
      if (stress == Stress::gradient && viscosities == nullptr)
        loop([](const ViscousFlux & /*flux*/) { return ViscousFlux(); });
      else
        loop([](const ViscousFlux &flux) { return flux; });
    }

    /// nu times @p value.
    template <typename Value>
    DEAL_II_ALWAYS_INLINE Value
    weigh(const Value &value, const unsigned int q) const
    {
      return viscosities != nullptr ? Value(viscosities[q] * value) : value;
    }

    /// nu C G : G.
    template <typename Gradient>
    DEAL_II_ALWAYS_INLINE Simd
    energy(const Gradient &gradient, const unsigned int q) const
    {
      return weigh(inner(apply_stress(stress, gradient), gradient), q);
    }

    /// (nu C grad u, grad u)_K, for a cell that has evaluated its gradients.
    template <typename Cell>
    Simd
    integrate_energy(const Cell &cell) const
    {
      Simd sum = 0.;
      for (unsigned int q = 0; q < cell.n_q_points; ++q)
        sum += cell.JxW(q) * energy(cell.get_gradient(q), q);
      return sum;
    }

    /// Submits @p factor nu C grad u in all points of such a cell.
    template <typename Cell>
    void
    submit(Cell &cell, const double factor = 1) const
    {
      const auto submit_with = [&](const auto law) {
        cell.submit_flux_of_gradient(
          [flux = *this, factor](const auto &gradient, const unsigned int q) {
            return flux.weigh(Simd(factor), q) * apply_stress(decltype(law)::value, gradient);
          });
      };
      dispatch_stress(stress, submit_with);
    }

    /// What a face must evaluate and integrate for the next three functions.
    Derivatives
    derivatives() const
    {
      return stress == Stress::gradient ? Derivatives::normal : Derivatives::all;
    }

    /// C grad u n, without nu. The normal is that of the interior side.
    template <typename Face>
    DEAL_II_ALWAYS_INLINE typename Face::Value
    get_traction(const Face &face, const unsigned int q) const
    {
      if (stress == Stress::gradient)
        return face.get_normal_derivative(q);
      return apply_stress(stress, face.get_gradient(q)) * face.normal_vector(q);
    }

    /// Tests @p factor with nu C grad v n.
    template <typename Face>
    DEAL_II_ALWAYS_INLINE void
    submit_traction(Face &face, const typename Face::Value &factor, const unsigned int q) const
    {
      if (stress == Stress::gradient)
        face.submit_normal_derivative(weigh(factor, q), q);
      else
        face.submit_gradient(
          apply_stress(stress, face.dyadic(weigh(factor, q), face.normal_vector(q))), q);
    }

    /// Likewise, and tests @p value with v.
    template <typename Face>
    DEAL_II_ALWAYS_INLINE void
    submit_value_and_traction(Face                       &face,
                              const typename Face::Value &value,
                              const typename Face::Value &factor,
                              const unsigned int          q) const
    {
      if (stress == Stress::gradient)
        face.submit_value_and_normal_derivative(value, weigh(factor, q), q);
      else
        face.submit_value_and_gradient(
          value, apply_stress(stress, face.dyadic(weigh(factor, q), face.normal_vector(q))), q);
    }

    Stress stress = Stress::gradient;

    /// One per quadrature point. Null stands for ones.
    const Simd *viscosities = nullptr;
  };

  /// The stress, and the variable factor of the viscosity in the points of a BrokenSpace.
  struct Material
  {
    bool
    is_variable() const
    {
      return n_cell_points > 0;
    }

    /// Whether the flux is the plain gradient.
    bool
    is_laplacian() const
    {
      return stress == Stress::gradient && !is_variable();
    }

    ViscousFlux
    on_cell(const std::size_t batch) const
    {
      return {stress, is_variable() ? &on_cells[batch * n_cell_points] : nullptr};
    }

    ViscousFlux
    on_face(const std::size_t batch, const unsigned int side) const
    {
      return {stress, is_variable() ? &on_faces[(2 * batch + side) * n_face_points] : nullptr};
    }

    Stress stress = Stress::gradient;

    /// Zero for a constant viscosity.
    std::size_t n_cell_points = 0;
    std::size_t n_face_points = 0;

    /// nu by batch and point, and nu_F by batch, side and point.
    dealii::AlignedVector<Simd> on_cells = {};
    dealii::AlignedVector<Simd> on_faces = {};
  };
} // namespace DGDissipation::internal

#endif
