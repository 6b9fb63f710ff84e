#ifndef dg_dissipation_io_output_checksum_h
#define dg_dissipation_io_output_checksum_h

#include <zlib.h>

#include <cstdint>
#include <string_view>

namespace DGDissipation::internal
{
  /// The CRC-32 of @p bytes, continued from @p start.
  inline std::uint64_t
  crc(const std::string_view bytes, const std::uint32_t start = 0)
  {
    return crc32_z(start, reinterpret_cast<const Bytef *>(bytes.data()), bytes.size());
  }
} // namespace DGDissipation::internal

#endif
