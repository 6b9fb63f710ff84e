#ifndef dg_dissipation_base_simd_h
#define dg_dissipation_base_simd_h

// A deal.II that was configured without SIMD, as Debian's is, hides the wide specializations of
// VectorizedArray behind one macro. They are header-only, so it is enough to raise the macro while
// vectorization.h is read. The default width, which the compiled library relies on, is fixed
// earlier by config.h and stays one. This has to happen before any other header pulls in
// vectorization.h, which is why the build system force-includes this file. It is never installed.

#include <deal.II/base/config.h>

#if DEAL_II_VECTORIZATION_WIDTH_IN_BITS == 0 && defined(__SSE2__) && !DEAL_II_VERSION_GTE(9, 5, 0)
#  ifdef dealii_vectorization_h
#    error "base/simd.h must be read before deal.II/base/vectorization.h."
#  endif
#  define DG_DISSIPATION_WIDENS_DEAL_II
#  undef DEAL_II_VECTORIZATION_WIDTH_IN_BITS
#  if defined(__AVX512F__)
#    define DEAL_II_VECTORIZATION_WIDTH_IN_BITS 512
#  elif defined(__AVX__)
#    define DEAL_II_VECTORIZATION_WIDTH_IN_BITS 256
#  else
#    define DEAL_II_VECTORIZATION_WIDTH_IN_BITS 128
#  endif
#endif

// GCC 12 mistakes the deliberately undefined values in its own AVX-512 intrinsics for errors.
#pragma GCC diagnostic push
#if defined(__GNUC__) && !defined(__clang__)
#  pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#  pragma GCC diagnostic ignored "-Wuninitialized"
#endif
#include <deal.II/base/vectorization.h>
#pragma GCC diagnostic pop

namespace DGDissipation::internal
{
  /// The number of cells that the kernels work on at once.
  constexpr unsigned int n_lanes =
    DEAL_II_VECTORIZATION_WIDTH_IN_BITS == 0 ? 1 : DEAL_II_VECTORIZATION_WIDTH_IN_BITS / 64;

  /// The SIMD type of all kernels.
  using Simd = dealii::VectorizedArray<double, n_lanes>;
} // namespace DGDissipation::internal

#ifdef DG_DISSIPATION_WIDENS_DEAL_II
#  undef DEAL_II_VECTORIZATION_WIDTH_IN_BITS
#  define DEAL_II_VECTORIZATION_WIDTH_IN_BITS 0
#endif

#endif
