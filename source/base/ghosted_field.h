#ifndef dg_dissipation_base_ghosted_field_h
#define dg_dissipation_base_ghosted_field_h

#include <dg_dissipation/base/vector_access.h>

#include <vector>

namespace DGDissipation::internal
{
  /**
   * A copy of a caller's vector with ghost entries. The locally owned unknowns need not be one
   * range, as they are not for block vectors, so the copy has a numbering of its own.
   */
  class GhostedField
  {
  public:
    using GlobalIndex = dealii::types::global_dof_index;

    /// Collective. The @p needed indices may be owned ones, and may repeat.
    GhostedField(const dealii::IndexSet  &owned,
                 std::vector<GlobalIndex> needed,
                 MPI_Comm                 communicator);

    /// The argument of `values.local_element()` for an owned or needed index.
    unsigned int
    local_index(GlobalIndex index) const;

    /// Collective. Fills the ghost entries, too. Throws InputError if the vector does not fit.
    void
    read(const VectorReader &reader);

    /// Like read(), but it may leave #values as they were and refer to the vector, until the next
    /// call.
    void
    view(const VectorReader &reader);

    /// What read() or view() has taken, by local_index().
    const double *
    entries() const
    {
      return viewed != nullptr ? viewed : values.begin();
    }

    /// Collective. Copies the owned entries out. Throws InputError if the vector does not fit.
    void
    write(const VectorWriter &writer);

    /// Collective. Writes the sum over the ranks of what @p fill sets, by local_index(). It may
    /// overwrite #values.
    void
    assemble(const VectorWriter &writer, const ArrayFiller &fill);

    std::size_t
    n_local_entries() const
    {
      return owned.n_elements() + ghosts.size();
    }

    dealii::IndexSet owned;

    dealii::LinearAlgebra::distributed::Vector<double> values;

  private:
    void
    take(const VectorReader &reader, bool may_refer);

    void
    check_fit(bool fits) const;

    /// Sorted, and in the caller's numbering.
    std::vector<GlobalIndex>  ghosts;
    std::vector<unsigned int> ghost_slots;

    /// On any rank.
    bool has_ghosts = false;

    const double *viewed = nullptr;
  };
} // namespace DGDissipation::internal

#endif
