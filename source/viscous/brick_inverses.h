#ifndef dg_dissipation_viscous_brick_inverses_h
#define dg_dissipation_viscous_brick_inverses_h

#include <dg_dissipation/viscous/stress.h>

#include <memory>
#include <vector>

#include "base/broken_space.h"
#include "base/fast_diagonalization.h"
#include "base/mirror_parts.h"

namespace DGDissipation::internal
{
  /**
   * Inverts (C grad u, grad v)_K on bricks, for a stress that couples the components. Bricks of one
   * shape share the inverse. It has one dense block for each of the MirrorParts.
   */
  template <int dim>
  class BrickInverses
  {
  public:
    BrickInverses() = default;

    /// It leaves out batches of several shapes, very flat bricks, and the shapes after the first
    /// few.
    BrickInverses(const BrokenSpace<dim>    &space,
                  const FastDiagonalization &diagonalization,
                  Stress                     stress);

    bool
    has(const unsigned int batch) const
    {
      return batch < shapes.size() && shapes[batch] != nullptr;
    }

    /// Whether it also keeps all digits. On a flat brick it is only a preconditioner.
    bool
    is_exact(const unsigned int batch) const
    {
      return has(batch) && shapes[batch]->is_exact;
    }

    bool
    are_alike(const unsigned int batch, const unsigned int other) const
    {
      return has(batch) && shapes[batch] == shapes[other];
    }

    /// For a @p load that vanishes on the fields without stress. Their part in @p x is arbitrary.
    void
    solve(unsigned int batch, Simd *x, const Simd *load) const;

  private:
    struct Shape
    {
      /// One after another, as pack() leaves them.
      std::vector<double> blocks;
      bool                is_exact;
    };

    std::vector<double>
    invert(const BrokenSpace<dim>    &space,
           const FastDiagonalization &modes,
           Stress                     stress,
           unsigned int               batch) const;

    MirrorParts<dim> parts;

    std::vector<std::shared_ptr<const Shape>> shapes;
    mutable dealii::AlignedVector<Simd>       argument, image;
  };
} // namespace DGDissipation::internal

#endif
