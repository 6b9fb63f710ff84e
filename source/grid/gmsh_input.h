#ifndef dg_dissipation_grid_gmsh_input_h
#define dg_dissipation_grid_gmsh_input_h

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace DGDissipation::internal
{
  /// The sections and numbers of a Gmsh file, text or binary. Throws InputError with the place.
  class GmshInput
  {
  public:
    explicit GmshInput(std::string contents);

    /// Moves past the next word that starts with $, and returns the rest of it. Empty at the end.
    std::string
    next_section();

    /// Moves past $End<name>. If the file has none, the next section ends this one.
    void
    skip_section(const std::string &name);

    /// Calls @p read, and then skip_section(). Returns its InputError instead of throwing it.
    std::string
    try_section(const std::string &name, const std::function<void()> &read);

    /// Expects $End<name>.
    void
    end_section(const std::string &name);

    /// Reads the binary 1 that gives the byte order. From here on, numbers are binary.
    void
    start_binary(unsigned int bytes_per_size);

    void
    start_text();

    bool
    is_binary() const;

    /// An integer that is text even in a binary file.
    std::int64_t
    read_text_integer();

    /// What the format calls an int.
    std::int64_t
    read_int();

    /// What the format calls a size_t.
    std::int64_t
    read_size();

    /// A finite number.
    double
    read_real();

    /// They need not be finite.
    void
    skip_reals(std::int64_t n);

    /// The text between two quotation marks on one line.
    std::string
    read_quoted();

    /// Moves past the end of the line.
    void
    skip_line();

    [[noreturn]] void
    fail(const std::string &cause) const;

  private:
    std::string_view
    next_word();

    template <typename Number>
    Number
    parse_word(const char *expected);

    template <typename Number>
    Number
    read_bytes();

    const std::string bytes;
    std::size_t       position = 0;

    /// Zero in a text file.
    unsigned int size_width = 0;
    bool         is_swapped = false;

    /// Where each word that starts with $End last occurs.
    std::map<std::string, std::size_t> last_ends;
  };
} // namespace DGDissipation::internal

#endif
