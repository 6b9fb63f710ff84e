#include "io/input/start_entries.h"

#include <algorithm>
#include <filesystem>

#include "base/collective.h"
#include "base/text.h"
#include "io/input/encoding.h"
#include "io/input/expression.h"
#include "io/input/prm_syntax.h"
#include "io/input/values.h"

namespace DGDissipation::internal::EntryReaders
{
  namespace
  {
    /// The checkpoint keeps this in JSON.
    std::string
    normalized_path(Text value)
    {
      const std::string path = (std::filesystem::path(value) / "").lexically_normal().parent_path();
      return to_utf8(path, "UTF-8") ? path : escape_bytes(path);
    }

    void
    refuse_second_start(const Parameters &p)
    {
      if (!p.initial_state.empty() || !p.initial_spectrum.empty() || !p.spectrum_file.empty())
        throw InputError(std::string("a run has one start, and Flow/Initial ") +
                         (p.initial_state.empty() ? "spectrum" : "state") + " is set too.");
    }
  } // namespace

  bool
  is_spectrum_file(Text value, Text file)
  {
    // A resumed run does without its file, so the name alone should tell.
    const std::string suffix = std::filesystem::path(value).extension();
    std::error_code   unreadable;
    return !value.empty() && failure_of([&] { parse_function_of_k(value); }) &&
           (value.find_first_of("^*(") == std::string::npos ||
            (suffix.size() > 1 && fold(suffix).find_first_not_of("abcdefghijklmnopqrstuvwxyz", 1) ==
                                    std::string::npos) ||
            std::filesystem::exists(resolve_path(value, file), unreadable));
  }

  std::string
  read_initial_state(Text value, Parameters &p)
  {
    return normalized_path(p.initial_state = value);
  }

  std::string
  read_initial_spectrum(Text value, Parameters &p)
  {
    p.initial_spectrum = p.spectrum_file = "";
    if (value.empty())
      return value;

    refuse_second_start(p);
    for (unsigned int d = 0; d < p.dim; ++d)
      if (!p.mesh.is_box() || p.mesh.axis(d).is_graded() || !p.mesh.axis(d).is_periodic())
        throw InputError(
          "a start from a spectrum needs a periodic box of equal cells, without a mapping.");

    // A path is absolute by now.
    if (value.front() == '/')
      return normalized_path(p.spectrum_file = value);
    parse_function_of_k(p.initial_spectrum = value);
    return replace_all(fold(value), " ", "");
  }

  std::string
  read_initial_grid(Text value, Parameters &p)
  {
    p.initial_grid.files.clear();
    if (value.empty())
      return value;
    refuse_second_start(p);
    if (!p.mesh.is_box())
      throw InputError("a start from a grid needs a box, graded or not, without a mapping.");

    std::vector<std::string> files = p.initial_grid.files = split(value, ';');
    if (files.size() != 1 && files.size() != p.dim)
      throw InputError("expected one file, or " + std::to_string(p.dim) +
                       " separated by semicolons.");
    std::transform(files.begin(), files.end(), files.begin(), normalized_path);
    return join(files, ";");
  }

  std::string
  read_grid_layout(Text value, Parameters &p)
  {
    std::string letters   = fold(value);
    p.initial_grid.layout = letters == "auto" ? "" : letters;
    std::sort(letters.begin(), letters.end());
    const std::string axes = std::string("xyz").substr(0, p.dim);
    if (fold(value) != "auto" && letters != axes && letters != "c" + axes)
      throw InputError("expected auto, or the letters c" + axes + " in any order.");
    return fold(value);
  }

  std::string
  read_grid_points(Text value, Parameters &p)
  {
    p.initial_grid.n_points = {};
    if (fold(value) == "auto")
      return "auto";
    std::vector<std::string> items = split_per_axis(value, p.dim);
    for (unsigned int d = 0; d < p.dim; ++d)
      items[d] = std::to_string(p.initial_grid.n_points[d] = parse_integer(items[d], 2, 1U << 16));
    return join(items, ", ");
  }
} // namespace DGDissipation::internal::EntryReaders
