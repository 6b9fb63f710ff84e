#ifndef dg_dissipation_base_vector_access_h
#define dg_dissipation_base_vector_access_h

#include <deal.II/base/index_set.h>

#include <deal.II/lac/la_parallel_vector.h>
#include <deal.II/lac/vector.h>

#include <algorithm>
#include <functional>
#include <type_traits>

// The compiled library sees a caller's vector only through these functions. That is how it serves
// every vector class without being instantiated for any.

namespace DGDissipation::internal
{
  /// Copies the given entries out of a vector, in order. Returns false if it does not hold them.
  using VectorReader = std::function<bool(const dealii::IndexSet &, double *)>;

  /// Collective. Sets the given entries of a vector, which must be those that it owns.
  using VectorWriter = std::function<bool(const dealii::IndexSet &, const double *)>;

  template <typename VectorType, typename Number = typename VectorType::value_type>
  constexpr bool is_one_array =
    std::is_same_v<VectorType, dealii::Vector<Number>> ||
    std::is_same_v<VectorType, dealii::LinearAlgebra::distributed::Vector<Number>>;

  template <typename VectorType, typename = void>
  constexpr bool has_blocks = false;

  template <typename VectorType>
  constexpr bool
    has_blocks<VectorType, std::void_t<decltype(std::declval<const VectorType &>().n_blocks())>> =
      true;

  template <typename VectorType, typename = void>
  constexpr bool has_trilinos_map = false;

  template <typename VectorType>
  constexpr bool has_trilinos_map<
    VectorType,
    std::void_t<decltype(std::declval<const VectorType &>().trilinos_partitioner())>> = true;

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
    else if constexpr (has_trilinos_map<VectorType>)
      // With ghost entries it does not know which ones it owns.
      return std::all_of(entries.begin(), entries.end(), [&](const auto index) {
        return vector.trilinos_partitioner().MyGID(static_cast<long long>(index));
      });
    else
      return (vector.locally_owned_elements() & entries).n_elements() == entries.n_elements();
  }

  template <typename VectorType>
  VectorReader
  reader_of(const VectorType &vector)
  {
    return [&vector](const dealii::IndexSet &owned, double *values) {
      if (vector.size() != owned.size() || !holds(vector, owned))
        return false;

      if constexpr (is_one_array<VectorType>)
        if (vector.locally_owned_size() == owned.n_elements())
          {
            std::copy_n(vector.begin(), owned.n_elements(), values);
            return true;
          }

      for (const auto index : owned)
        *values++ = vector(index);
      return true;
    };
  }

  template <typename VectorType>
  VectorWriter
  writer_of(VectorType &vector)
  {
    return [&vector](const dealii::IndexSet &owned, const double *values) {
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
