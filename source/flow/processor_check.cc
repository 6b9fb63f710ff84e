// Ends a program with a message if the processor lacks the instructions that the flow solver was
// compiled for. This file is compiled without them, and shares no inline function with the others.

#include <cstdio>
#include <cstdlib>

namespace
{
  [[maybe_unused]] void
  require(const bool is_supported, const char *extension)
  {
    if (is_supported)
      return;
    std::fprintf(stderr,
                 "Error: This program was built for a processor with %s, which this one lacks. "
                 "Build it on this machine, or with the CMake option DG_DISSIPATION_NATIVE=OFF.\n",
                 extension);
    std::_Exit(1);
  }

  [[maybe_unused]] void
  check_processor()
  {
#define REQUIRE(extension) \
  __builtin_cpu_init();    \
  require(__builtin_cpu_supports(extension) != 0, extension);

    DG_DISSIPATION_REQUIREMENTS
  }

  // This runs before the initializers of the shared libraries. Those already
  // call the program's copies of the inline functions that they have in common with it.
#ifdef __ELF__
  [[gnu::used, gnu::section(".preinit_array")]] void (*const run_first)() = check_processor;
#endif
} // namespace
