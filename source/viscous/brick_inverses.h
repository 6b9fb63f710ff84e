#ifndef dg_dissipation_viscous_brick_inverses_h
#define dg_dissipation_viscous_brick_inverses_h

#include "base/broken_space.h"
#include "base/fast_diagonalization.h"
#include <dg_dissipation/viscous/stress.h>
#include <memory>
#include <vector>


namespace DGDissipation::internal
{
  /**
   * Inverts (C grad u, grad v)_K on bricks, for a stress that couples the components. Bricks of one
   * shape share the inverse. In the modes of the FastDiagonalization, the mirror symmetries cut it
   * into 2^dim dense blocks.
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

    /// For a @p load that vanishes on the fields without stress. Their part in @p x is arbitrary.
    void
    solve(unsigned int batch, Simd *x, const Simd *load) const;

  private:
    struct Shape
    {
      /// For each block, column by column.
      std::vector<std::vector<double>> inverses;
      bool                             is_exact;
    };

    Shape
    invert(const BrokenSpace<dim> &space, Stress stress, unsigned int batch, bool is_exact) const;

    void
    transform(bool to_modes, const Simd *in, Simd *out) const;

    const FastDiagonalization *modes   = nullptr;
    unsigned int               n_nodes = 0;

    /// The modes of all components, by their parities.
    std::vector<std::vector<unsigned int>> blocks;

    std::vector<std::shared_ptr<const Shape>> shapes;
    mutable dealii::AlignedVector<Simd>       part, image;
  };
} // namespace DGDissipation::internal

#endif
