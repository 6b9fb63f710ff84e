#include "io/input/grid_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <functional>
#include <numeric>
#include <tuple>
#include <utility>

#include "base/errors.h"
#include "base/text.h"

namespace DGDissipation::internal
{
  namespace
  {
    std::string
    describe_shape(const std::vector<std::size_t> &shape)
    {
      std::vector<std::string> numbers(shape.size());
      std::transform(shape.begin(), shape.end(), numbers.begin(), [](const std::size_t n) {
        return std::to_string(n);
      });
      return "(" + join(numbers, ", ") + ")";
    }

    /// As a floating-point number, which cannot overflow.
    double
    n_entries_of(const std::vector<std::size_t> &shape)
    {
      return std::accumulate(shape.begin(), shape.end(), 1., std::multiplies<>());
    }
  } // namespace


  GridFile::GridFile(const std::string  &path,
                     const GridSettings &settings,
                     const unsigned int  dim,
                     const unsigned int  n_components)
    : layout(settings.layout)
    , path(path)
  {
    std::error_code error;
    size =
      std::filesystem::is_regular_file(path, error) ? std::filesystem::file_size(path, error) : 0;
    const int descriptor = size > 0 ? open(path.c_str(), O_RDONLY | O_CLOEXEC) : -1;
    void     *address =
      descriptor < 0 ? MAP_FAILED : mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (descriptor >= 0)
      close(descriptor);
    if (address == MAP_FAILED)
      refuse("is missing, empty or unreadable.");
    data.reset(static_cast<const char *>(address),
               [address, length = size](const char *) { munmap(address, length); });

    for (const auto &[magic, format] : {std::pair{"\x89HDF", "HDF5"},
                                        {"PK\x03\x04", ".npz"},
                                        {"CDF\x01", "NetCDF"},
                                        {"CDF\x02", "NetCDF"}})
      if (bytes().substr(0, 4) == magic)
        refuse(std::string("is in the format ") + format + ". Save its velocity with numpy.save.");

    const std::string        axes = std::string("xyz").substr(0, dim);
    std::vector<std::size_t> shape;
    bool                     is_fortran = false;
    if (bytes().substr(0, 6) == "\x93NUMPY")
      {
        std::tie(shape, is_fortran) = read_npy_header();
        if (layout.empty())
          layout = !shape.empty() && shape[0] == dim ? "c" + axes : axes + "c";
      }
    else if (settings.n_points[0] == 0)
      refuse("is no .npy file. A raw one needs Flow/Grid points.");
    else if (layout.empty())
      layout = "c" + std::string(axes.rbegin(), axes.rend());
    if (n_components == 1)
      layout = replace_all(layout, "c", "");
    else if (layout.find('c') == std::string::npos)
      refuse("holds all components, so Flow/Grid layout needs a c.");

    if (start == 0)
      {
        for (const char letter : layout)
          shape.push_back(letter == 'c' ? dim : settings.n_points.at(letter - 'x'));
        width = 4 * n_entries_of(shape) == static_cast<double>(size) ? 4 : 8;
      }
    if (shape.size() != layout.size() || (n_components > 1 && shape[layout.find('c')] != dim))
      refuse("has the shape " + describe_shape(shape) + ", but the layout " + layout + " needs " +
             std::to_string(layout.size()) + " indices" +
             (n_components > 1 ? ", with " + std::to_string(dim) + " components as c." : "."));
    if (static_cast<double>(width) * n_entries_of(shape) != static_cast<double>(size - start))
      refuse("has " + std::to_string(size - start) + " bytes of data, which are not " +
             (start == 0 ? "4 or 8" : std::to_string(width)) + " for each entry of the shape " +
             describe_shape(shape) + ".");

    for (std::size_t i = 0, stride = width; i < shape.size(); ++i)
      {
        const std::size_t index = is_fortran ? i : shape.size() - 1 - i,
                          d     = layout[index] == 'c' ? 3 : layout[index] - 'x';
        strides.at(d)           = std::exchange(stride, stride * shape[index]);
        if (d < 3 && (shape[index] < 2 ||
                      (settings.n_points[d] != 0 && settings.n_points[d] != shape[index])))
          refuse("has the shape " + describe_shape(shape) + " in the layout " + layout +
                 ", but needs " +
                 (shape[index] < 2 ? "2 or more" : std::to_string(settings.n_points[d])) +
                 " points along " + layout[index] + ".");
        if (d < 3)
          n_points[d] = shape[index];
      }
  }


  std::pair<std::vector<std::size_t>, bool>
  GridFile::read_npy_header()
  {
    // The version and the length of a Python dictionary precede it.
    const std::size_t n_length_bytes = size > 6 && bytes()[6] == 1 ? 2 : 4;
    start                            = 8 + n_length_bytes;
    for (std::size_t i = 0; i < n_length_bytes && 8 + i < size; ++i)
      start += std::size_t{static_cast<unsigned char>(bytes()[8 + i])} << (8 * i);
    if (start > std::min<std::size_t>(size, 1 << 16))
      refuse("is damaged: its header is cut off.");

    const std::string header =
      replace_all(replace_all(bytes().substr(0, start), " ", ""), "\"", "'");
    const auto value_of = [&](const std::string &key, const char end) {
      const std::size_t place = header.find("'" + key + "':");
      if (place == std::string::npos)
        refuse("is damaged: its header has no " + key + ".");
      const std::string rest = header.substr(std::min(header.size(), place + key.size() + 4));
      return rest.substr(0, rest.find(end));
    };

    const std::string type = value_of("descr", '\'');
    if (type != "<f4" && type != "<f8" && type != ">f4" && type != ">f8")
      refuse("holds numbers of the type " + quote(type) + ". Save them as float32 or float64.");
    is_big_endian = type[0] == '>';
    width         = type[2] - '0';

    std::vector<std::size_t> shape;
    for (const std::string &item : split(value_of("shape", ')'), ','))
      if (!item.empty())
        shape.push_back(std::strtoull(item.c_str(), nullptr, 10));
    return {shape, header.find("'fortran_order':True") != std::string::npos};
  }


  void
  GridFile::refuse(const std::string &cause) const
  {
    throw InputError("Flow/Initial grid: " + path + " " + cause);
  }


  double
  GridFile::operator()(const unsigned int component, const std::array<std::size_t, 3> &index) const
  {
    const char *const entry =
      data.get() + std::inner_product(
                     index.begin(), index.end(), strides.begin(), start + component * strides[3]);
    const auto read = [&](auto number) {
      std::array<char, sizeof(number)> buffer{};
      std::copy_n(entry, buffer.size(), buffer.begin());
      if (is_big_endian)
        std::reverse(buffer.begin(), buffer.end());
      std::memcpy(&number, buffer.data(), buffer.size());
      return static_cast<double>(number);
    };
    return width == 4 ? read(0.F) : read(0.);
  }
} // namespace DGDissipation::internal
