#ifndef dg_dissipation_base_mirror_parts_h
#define dg_dissipation_base_mirror_parts_h

#include "base/simd.h"
#include <array>
#include <vector>


namespace DGDissipation::internal
{
  /**
   * Cuts a vector field on the nodes of a cell into 2^dim parts, each even or odd under the mirror
   * along each axis. A mirror also reverses the component along its axis. The parts follow each
   * other in one array, with a spare entry at its end.
   */
  template <int dim>
  class MirrorParts
  {
  public:
    static constexpr unsigned int n_parts = 1U << dim;

    MirrorParts() = default;

    /// For @p n nodes per axis, symmetric about the middle.
    explicit MirrorParts(unsigned int n);

    /// Takes sums and differences of the mirror images.
    void
    split(const Simd *field, Simd *parts) const;

    /// The inverse of split(), times #n_parts. It sets the spare entry to zero.
    void
    join(Simd *parts, Simd *field) const;

    /// Where each part starts, and the last one ends.
    std::array<unsigned int, n_parts + 1> starts{};

    /// For each entry, how many of its mirror images coincide. split() is this times join()^T.
    std::vector<double> multiplicities;

  private:
    /// The mirror images of a node in one component, and the entries that they make.
    struct Orbit
    {
      std::array<unsigned int, n_parts> nodes, entries;
    };

    std::vector<Orbit> orbits;
  };
} // namespace DGDissipation::internal

#endif
