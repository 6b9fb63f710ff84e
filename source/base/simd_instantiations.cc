// The matrix-free classes of deal.II for the SIMD type of base/simd.h.
