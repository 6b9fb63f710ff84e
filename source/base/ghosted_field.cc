#include "base/ghosted_field.h"

#include <boost/serialization/vector.hpp>

#include <map>
#include <numeric>

#include "base/collective.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /// The numbers of @p ghosts if each rank numbers what it owns consecutively from @p offset.
    std::vector<types::global_dof_index>
    consecutive_numbers(const IndexSet                             &owned,
                        const types::global_dof_index               offset,
                        const std::vector<types::global_dof_index> &ghosts,
                        const MPI_Comm                              communicator)
    {
      IndexSet wanted(owned.size());
      wanted.add_indices(ghosts.begin(), ghosts.end());
      const auto owners = Utilities::MPI::compute_index_owner(owned, wanted, communicator);

      std::map<unsigned int, std::vector<types::global_dof_index>> lists;
      for (std::size_t i = 0; i < ghosts.size(); ++i)
        lists[owners[i]].push_back(ghosts[i]);
      lists = Utilities::MPI::some_to_some(communicator, lists);
      for (auto &list : lists)
        for (auto &index : list.second)
          index = offset + owned.index_within_set(index);
      lists = Utilities::MPI::some_to_some(communicator, lists);

      std::vector<types::global_dof_index> numbers(ghosts.size());
      for (std::size_t i = ghosts.size(); i-- > 0; lists[owners[i]].pop_back())
        numbers[i] = lists[owners[i]].back();
      return numbers;
    }
  } // namespace

  GhostedField::GhostedField(const IndexSet          &owned,
                             std::vector<GlobalIndex> needed,
                             const MPI_Comm           communicator)
    : owned(owned)
    , ghosts(std::move(needed))
  {
    const auto is_owned = [&](const GlobalIndex index) {
      return owned.is_element(index);
    };
    ghosts.erase(std::remove_if(ghosts.begin(), ghosts.end(), is_owned), ghosts.end());
    std::sort(ghosts.begin(), ghosts.end());
    ghosts.erase(std::unique(ghosts.begin(), ghosts.end()), ghosts.end());
    ghosts.shrink_to_fit();

    if (is_serial(communicator))
      {
        values.reinit(owned.size());
        return;
      }

    const std::uint64_t n_owned = owned.n_elements();
    std::uint64_t       end     = 0;
    MPI_Scan(&n_owned, &end, 1, MPI_UINT64_T, MPI_SUM, communicator);
    const auto numbers = consecutive_numbers(owned, end - n_owned, ghosts, communicator);

    IndexSet range(owned.size());
    range.add_range(end - n_owned, end);
    std::vector<GlobalIndex> sorted = numbers;
    std::sort(sorted.begin(), sorted.end());
    IndexSet ghost_set(owned.size());
    ghost_set.add_indices(sorted.begin(), sorted.end());

    values.reinit(range, ghost_set, communicator);
    has_ghosts = Utilities::MPI::max(ghosts.size(), communicator) > 0;
    for (const GlobalIndex number : numbers)
      ghost_slots.push_back(values.get_partitioner()->global_to_local(number));
  }

  unsigned int
  GhostedField::local_index(const GlobalIndex index) const
  {
    if (owned.is_element(index))
      return owned.index_within_set(index);
    return ghost_slots.at(std::lower_bound(ghosts.begin(), ghosts.end(), index) - ghosts.begin());
  }

  void
  GhostedField::read(const VectorReader &reader)
  {
    take(reader, false);
  }

  void
  GhostedField::view(const VectorReader &reader)
  {
    take(reader, !has_ghosts);
  }

  void
  GhostedField::take(const VectorReader &reader, const bool may_refer)
  {
    const std::optional<const double *> source = reader(owned, values.begin());
    viewed                                     = may_refer ? source.value_or(nullptr) : nullptr;
    check_fit(source.has_value());
    if (!may_refer && source != values.begin())
      std::copy_n(source.value_or(nullptr), owned.n_elements(), values.begin());
    values.update_ghost_values();
  }

  void
  GhostedField::write(const VectorWriter &writer)
  {
    check_fit(writer(owned, values.begin(), [&](double *target) {
      if (target != values.begin())
        std::copy_n(values.begin(), owned.n_elements(), target);
    }));
  }

  void
  GhostedField::assemble(const VectorWriter &writer, const ArrayFiller &fill)
  {
    if (!has_ghosts)
      return check_fit(writer(owned, values.begin(), fill));

    values.zero_out_ghost_values();
    fill(values.begin());
    values.compress(VectorOperation::add);
    write(writer);
  }

  void
  GhostedField::check_fit(const bool fits) const
  {
    throw_on_all_ranks(fits ? "" :
                              "A vector does not fit the DoFHandler. It must have " +
                                std::to_string(owned.size()) +
                                " entries and hold the locally owned ones, and a Trilinos or block "
                                "vector for a result must not be ghosted.",
                       values.get_mpi_communicator());
  }
} // namespace DGDissipation::internal
