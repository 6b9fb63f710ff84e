#ifndef dg_dissipation_base_operator_access_h
#define dg_dissipation_base_operator_access_h

#include <dg_dissipation/base/vector_access.h>

#include <any>
#include <functional>
#include <memory>

// The compiled library calls a caller's operators through these, whatever their vector class is.

namespace DGDissipation::internal
{
  /// Keeps a lambda from taking part in the deduction of the vector class.
  template <typename VectorType>
  struct OperatorType
  {
    using type = std::function<void(VectorType &, const VectorType &)>;
  };

  template <typename VectorType>
  using OperatorOn = typename OperatorType<VectorType>::type;

  /// A caller's vector, for the library to read and to hand back to an operator.
  struct SolutionView
  {
    template <typename VectorType>
    explicit SolutionView(const VectorType &vector)
      : reader(reader_of(vector))
      , address(&vector)
    {}

    VectorReader reader;
    std::any     address;
  };

  /// The vector that all operators write into, one after the other.
  struct OperatorWorkspace
  {
    dealii::IndexSet owned;
    MPI_Comm         communicator;
    std::any         result;
  };

  /// Collective. Returns the result, or nothing if the solution is of another class.
  using ErasedOperator = std::function<VectorReader(const SolutionView &, OperatorWorkspace &)>;

  /// Makes @p result a vector of zeros like @p model, which can be written if @p model cannot.
  template <typename VectorType>
  void
  reinit_for_writing(VectorType                              &result,
                     [[maybe_unused]] const VectorType       &model,
                     [[maybe_unused]] const dealii::IndexSet &owned,
                     [[maybe_unused]] const MPI_Comm          communicator)
  {
    if constexpr (has_blocks<VectorType>)
      {
        if (result.n_blocks() != model.n_blocks())
          result.reinit(model.n_blocks());
        dealii::types::global_dof_index start = 0;
        for (unsigned int b = 0; b < model.n_blocks(); start += model.block(b++).size())
          reinit_for_writing(result.block(b),
                             model.block(b),
                             owned.get_view(start, start + model.block(b).size()),
                             communicator);
        result.collect_sizes();
      }
    else if constexpr (is_one_array<VectorType>)
      result.reinit(model);
    else
      result.reinit(owned, communicator);
  }

  template <typename VectorType>
  ErasedOperator
  erase_vector_type(const OperatorOn<VectorType> &apply)
  {
    if (!apply)
      return {};
    return [apply](const SolutionView &solution, OperatorWorkspace &workspace) -> VectorReader {
      const auto *const address = std::any_cast<const VectorType *>(&solution.address);
      if (address == nullptr)
        return {};

      using Pointer = std::shared_ptr<VectorType>;
      if (std::any_cast<Pointer>(&workspace.result) == nullptr)
        workspace.result = std::make_shared<VectorType>();
      VectorType &result = *std::any_cast<Pointer &>(workspace.result);
      reinit_for_writing(result, **address, workspace.owned, workspace.communicator);
      apply(result, **address);
      return reader_of(result);
    };
  }
} // namespace DGDissipation::internal

#endif
