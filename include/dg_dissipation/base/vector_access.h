#ifndef dg_dissipation_base_vector_access_h
#define dg_dissipation_base_vector_access_h

#include <deal.II/base/index_set.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

#include <algorithm>
#include <functional>
#include <optional>
#include <type_traits>

// The compiled library sees a caller's vector only through these functions. That is how it serves
// every vector class without being instantiated for any.

namespace DGDissipation::internal
{
  /**
   * Returns the given entries of a vector, in order: its own array if it has such a one, and
   * otherwise the second argument, which it fills. Nothing if it does not hold them.
   */
  using VectorReader =
    std::function<std::optional<const double *>(const dealii::IndexSet &, double *)>;

  /// Sets all entries of an array.
  using ArrayFiller = std::function<void(double *)>;

  /**
   * Collective. Sets the given entries of a vector, which must be those that it owns. The filler
   * gets the vector's own array if it has such a one, and otherwise the second argument.
   */
  using VectorWriter = std::function<bool(const dealii::IndexSet &, double *, const ArrayFiller &)>;

  template <typename VectorType, typename Number = typename VectorType::value_type>
  constexpr bool is_one_array =
    std::is_same_v<VectorType, dealii::Vector<Number>> ||
    std::is_same_v<VectorType, dealii::LinearAlgebra::distributed::Vector<Number>>;

  template <typename VectorType>
  constexpr bool is_array_of_doubles = is_one_array<VectorType, double>;

  template <typename VectorType, typename = void>
  constexpr bool has_blocks = false;

  template <typename VectorType>
  constexpr bool
    has_blocks<VectorType, std::void_t<decltype(std::declval<const VectorType &>().n_blocks())>> =
      true;

  template <typename VectorType>
  using MapOf = decltype(std::declval<const VectorType &>().trilinos_partitioner());

  template <typename VectorType, typename = void>
  constexpr bool is_epetra = false;

  template <typename VectorType>
  constexpr bool
    is_epetra<VectorType, std::void_t<decltype(std::declval<MapOf<VectorType>>().MyGID(0))>> = true;

  template <typename VectorType, typename = void>
  constexpr bool is_tpetra = false;

  template <typename VectorType>
  constexpr bool
    is_tpetra<VectorType,
              std::void_t<decltype(std::declval<MapOf<VectorType>>().isNodeGlobalElement(0))>> =
      true;

  /// Whether this rank can read the given entries of a vector.
  template <typename VectorType>
  bool
  holds(const VectorType &vector, const dealii::IndexSet &entries)
  {
    if constexpr (has_blocks<VectorType>)
      {
        dealii::types::global_dof_index start = 0;
        for (unsigned int b = 0; b < vector.n_blocks(); start += vector.block(b++).size())
          if (!holds(vector.block(b), entries.get_view(start, start + vector.block(b).size())))
            return false;
        return true;
      }
    else if constexpr (is_epetra<VectorType>)
      // With ghost entries it does not know which ones it owns.
      return std::all_of(entries.begin(), entries.end(), [&](const auto index) {
        return vector.trilinos_partitioner().MyGID(static_cast<long long>(index));
      });
    else if constexpr (is_tpetra<VectorType>)
      return std::all_of(entries.begin(), entries.end(), [&](const auto index) {
        return vector.trilinos_partitioner().isNodeGlobalElement(index);
      });
    else
      return (vector.locally_owned_elements() & entries).n_elements() == entries.n_elements();
  }

  template <typename VectorType>
  VectorReader
  reader_of(const VectorType &vector)
  {
    return
      [&vector](const dealii::IndexSet &owned, double *buffer) -> std::optional<const double *> {
        if (vector.size() != owned.size() || !holds(vector, owned))
          return std::nullopt;

        if constexpr (is_one_array<VectorType>)
          if (vector.locally_owned_size() == owned.n_elements())
            {
              if constexpr (is_array_of_doubles<VectorType>)
                return vector.begin();
              std::copy_n(vector.begin(), owned.n_elements(), buffer);
              return buffer;
            }

        std::transform(
          owned.begin(), owned.end(), buffer, [&](const auto index) { return vector(index); });
        return buffer;
      };
  }

  template <typename VectorType>
  VectorWriter
  writer_of(VectorType &vector)
  {
    return [&vector](const dealii::IndexSet &owned, double *values, const ArrayFiller &fill) {
      if constexpr (is_one_array<VectorType>)
        if constexpr (!std::is_same_v<VectorType, dealii::Vector<typename VectorType::value_type>>)
          vector.zero_out_ghost_values();

      bool fits = vector.size() == owned.size() && !vector.has_ghost_elements();
      if (fits)
        {
          const dealii::IndexSet held = vector.locally_owned_elements();
          fits                        = held.n_elements() == owned.n_elements() &&
                 (held & owned).n_elements() == owned.n_elements();
        }

      if constexpr (is_array_of_doubles<VectorType>)
        if (fits)
          {
            fill(vector.begin());
            return true;
          }
      fill(values);

      if constexpr (is_one_array<VectorType>)
        std::copy_n(values, fits ? owned.n_elements() : 0, vector.begin());
      else
        {
          if (fits)
            for (const auto index : owned)
              vector(index) = *values++;
          vector.compress(dealii::VectorOperation::insert);
        }
      return fits;
    };
  }
} // namespace DGDissipation::internal

#endif
