#ifndef dg_dissipation_tests_support_mutations_h
#define dg_dissipation_tests_support_mutations_h

#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "base/errors.h"

namespace testing
{
}

namespace DGDissipation::testing
{
  // Within DGDissipation this namespace hides GoogleTest's, so it passes those names on.
  using namespace ::testing;

  namespace mutations
  {
    /// A number below @p n. The standard distributions differ between libraries.
    inline std::size_t
    below(const std::size_t n, std::mt19937_64 &random)
    {
      return n == 0 ? 0 : random() % n;
    }

    struct Span
    {
      std::size_t start, size;
    };

    /// Up to 256 bytes, and mostly few.
    inline Span
    any_span(const std::string &bytes, std::mt19937_64 &random)
    {
      const std::size_t start = below(bytes.size(), random);
      const std::size_t limit = std::size_t(1) << below(9, random);
      return {start, std::min(1 + below(limit, random), bytes.size() - start)};
    }

    /// A line with its end.
    inline Span
    any_line(const std::string &bytes, std::mt19937_64 &random)
    {
      const std::size_t at     = below(bytes.size(), random);
      const std::size_t before = at == 0 ? std::string::npos : bytes.rfind('\n', at - 1);
      const std::size_t start  = before == std::string::npos ? 0 : before + 1;
      const std::size_t end    = bytes.find('\n', at);
      return {start, (end == std::string::npos ? bytes.size() : end + 1) - start};
    }

    inline void
    swap_lines(std::string &bytes, std::mt19937_64 &random)
    {
      Span first = any_line(bytes, random), second = any_line(bytes, random);
      if (second.start < first.start)
        std::swap(first, second);
      const std::string early = bytes.substr(first.start, first.size);
      const std::string late  = bytes.substr(second.start, second.size);
      bytes.replace(second.start, second.size, early).replace(first.start, first.size, late);
    }

    inline void
    repeat(std::string &bytes, const Span span, std::mt19937_64 &random)
    {
      const std::size_t n = below(8, random) == 0 ? below(65536 / (span.size + 1), random) : 1;
      std::string       copies;
      for (std::size_t i = 0; i < n; ++i)
        copies.append(bytes, span.start, span.size);
      bytes.insert(span.start, copies);
    }

    inline void
    replace_number(std::string &bytes, std::mt19937_64 &random)
    {
      static const std::vector<std::string> extremes = {
        // clang-format off
        "0", "-0", "-1", "255", "65536", "1000000000", "2147483647", "2147483648", "-2147483649",
        "4294967295", "4294967296", "9223372036854775807", "18446744073709551615",
        "18446744073709551616", "0.5", "1e-30", "1e30", "1e-300", "1e308", "-1e308", "5e-324",
        "1e999", "nan", "inf", "1e", "0x10", ""
        // clang-format on
      };
      const std::size_t digit = bytes.find_first_of("0123456789", below(bytes.size(), random));
      if (digit == std::string::npos)
        return;
      const char *const parts  = "0123456789.eE+-";
      const std::size_t before = bytes.find_last_not_of(parts, digit);
      const std::size_t start  = before == std::string::npos ? 0 : before + 1;
      const std::size_t end    = std::min(bytes.find_first_not_of(parts, digit), bytes.size());
      bytes.replace(start,
                    end - start,
                    below(3, random) == 0 ? std::to_string(below(40, random)) :
                                            extremes[below(extremes.size(), random)]);
    }

    /// Overwrites bytes with a small, a huge or a negative integer, or a power of two.
    template <typename Unsigned>
    void
    overwrite_integer(std::string &bytes, std::mt19937_64 &random)
    {
      constexpr std::size_t size = sizeof(Unsigned);
      if (bytes.size() < size)
        return;
      const Unsigned all = ~Unsigned(0), power = Unsigned(1) << below(8 * size, random);
      // As a floating-point number, all / 2 is not a number.
      const std::array<Unsigned, 8> values = {
        {0, 1, all, all - 1, all / 2, all / 2 + 1, power, power - 1}};
      const Unsigned value = values[below(values.size(), random)];
      std::memcpy(&bytes[below(bytes.size() - size + 1, random)], &value, size);
    }

    inline void
    change_once(std::string &bytes, std::mt19937_64 &random)
    {
      const std::size_t at = below(bytes.size(), random);
      const Span span = below(2, random) == 0 ? any_span(bytes, random) : any_line(bytes, random);
      switch (below(14, random))
        {
          case 0:
            if (!bytes.empty())
              bytes[at] = static_cast<char>(bytes[at] ^ (1 << below(8, random)));
            break;
          case 1:
            bytes.replace(at, 1, 1, static_cast<char>(below(256, random)));
            break;
          case 2:
            bytes.insert(at, 1, static_cast<char>(' ' + below(95, random)));
            break;
          case 3:
            bytes.resize(at);
            break;
          case 4:
          case 5:
            bytes.erase(span.start, span.size);
            break;
          case 6:
            bytes.insert(at, bytes.substr(span.start, span.size));
            break;
          case 7:
            repeat(bytes, span, random);
            break;
          case 8:
            swap_lines(bytes, random);
            break;
          case 9:
            overwrite_integer<std::uint32_t>(bytes, random);
            break;
          case 10:
            overwrite_integer<std::uint64_t>(bytes, random);
            break;
          default:
            replace_number(bytes, random);
        }
    }
  } // namespace mutations

  /// Damages a text or binary file in one to four places.
  inline std::string
  mutate(std::string bytes, std::mt19937_64 &random)
  {
    const std::size_t n = mutations::below(2, random) == 0 ? 1 : 1 + mutations::below(4, random);
    for (std::size_t i = 0; i < n; ++i)
      mutations::change_once(bytes, random);
    return bytes;
  }

  /// The input of one round of fuzz(), which depends on nothing else.
  inline std::string
  fuzz_input(const std::vector<std::string> &seeds, const std::uint64_t round)
  {
    std::mt19937_64 random(round);
    std::string     bytes = seeds.at(round % seeds.size());
    if (mutations::below(8, random) == 0)
      {
        const std::string &other = seeds[mutations::below(seeds.size(), random)];
        bytes.resize(mutations::any_line(bytes, random).start);
        bytes += other.substr(mutations::any_line(other, random).start);
      }
    return mutate(bytes, random);
  }

  struct FuzzCounts
  {
    std::uint64_t accepted = 0, refused = 0;
  };

  /**
   * Calls @p reader with mutated @p seeds, as a std::string. It must return or throw an InputError.
   * Any other exception ends the loop with a std::logic_error that says how to repeat the round.
   *
   * DG_DISSIPATION_FUZZ_ROUND=n runs round n alone. DG_DISSIPATION_FUZZ_SECONDS=s, which is for one
   * rank, runs for that long and keeps the current input in a file that a crash or hang leaves.
   */
  template <typename Reader>
  FuzzCounts
  fuzz(const std::vector<std::string> &seeds, Reader &&reader, const std::uint64_t n_rounds = 2000)
  {
    const char *const   seconds = std::getenv("DG_DISSIPATION_FUZZ_SECONDS");
    const char *const   only    = std::getenv("DG_DISSIPATION_FUZZ_ROUND");
    const std::uint64_t first   = only != nullptr ? std::stoull(only) : 0;
    const auto          start   = std::chrono::steady_clock::now();
    const auto          goes_on = [&](const std::uint64_t round) {
      if (only != nullptr)
        return round == first;
      const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
      return seconds != nullptr ? spent.count() < std::stod(seconds) : round < n_rounds;
    };

    const std::string kept =
      std::filesystem::temp_directory_path() / ("dg_dissipation_fuzz_" + std::to_string(getpid()));
    if (seconds != nullptr)
      std::cout << "The current input is in " << kept << '\n' << std::flush;

    FuzzCounts counts;
    for (std::uint64_t round = first; goes_on(round); ++round)
      {
        const std::string input = fuzz_input(seeds, round);
        if (seconds != nullptr)
          std::ofstream(kept, std::ios::binary) << input;
        const auto failure = [&](const std::string &cause) {
          std::ofstream(kept, std::ios::binary) << input;
          std::string message = "Not an InputError: " + cause;
          message.append("\nThe input is in ").append(kept);
          message.append(". Repeat it with DG_DISSIPATION_FUZZ_ROUND=")
            .append(std::to_string(round));
          return std::logic_error(message);
        };
        try
          {
            reader(input);
            ++counts.accepted;
          }
        catch (const internal::InputError &)
          {
            ++counts.refused;
          }
        catch (const std::exception &error)
          {
            throw failure(error.what());
          }
        catch (...)
          {
            throw failure("an exception of unknown type");
          }
      }
    if (seconds != nullptr)
      {
        std::filesystem::remove(kept);
        std::cout << counts.accepted << " inputs accepted, " << counts.refused << " refused\n";
      }
    return counts;
  }
} // namespace DGDissipation::testing

#endif
