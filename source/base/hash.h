#ifndef dg_dissipation_base_hash_h
#define dg_dissipation_base_hash_h

#include <cstdint>
#include <cstring>

namespace DGDissipation::internal
{
  /// Random bits that depend on a @p state and a @p number alone: the finalizer of SplitMix64,
  /// applied to their sum.
  inline std::uint64_t
  mix(std::uint64_t state, const double number)
  {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &number, sizeof(bits));
    state += bits + 0x9e3779b97f4a7c15;
    state = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
    state = (state ^ (state >> 27)) * 0x94d049bb133111eb;
    return state ^ (state >> 31);
  }
} // namespace DGDissipation::internal

#endif
