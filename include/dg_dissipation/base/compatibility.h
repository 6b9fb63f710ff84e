#ifndef dg_dissipation_base_compatibility_h
#define dg_dissipation_base_compatibility_h

// All that differs between the versions of deal.II. No other file asks for the version.

#include <deal.II/base/config.h>

#include <deal.II/base/mpi.h>
#include <deal.II/base/types.h>

#if DEAL_II_VERSION_GTE(9, 7, 0)
#  include <deal.II/base/enable_observer_pointer.h>
#else
#  include <deal.II/base/subscriptor.h>
#endif

#include <vector>

namespace DGDissipation::internal::compatibility
{
  /// The base class that deal.II's preconditioners ask of a matrix. 9.7 renamed it.
#if DEAL_II_VERSION_GTE(9, 7, 0)
  using Observable = dealii::EnableObserverPointer;
#else
  using Observable = dealii::Subscriptor;
#endif

  /// Of a Triangulation or a DoFHandler. 9.7 renamed the function.
  template <typename MeshType>
  MPI_Comm
  communicator(const MeshType &mesh)
  {
#if DEAL_II_VERSION_GTE(9, 7, 0)
    return mesh.get_mpi_communicator();
#else
    return mesh.get_communicator();
#endif
  }

  /// Of an FEFaceEvaluation. 9.6 deprecated the old name.
  template <typename Evaluation>
  inline DEAL_II_ALWAYS_INLINE auto
  normal_vector(const Evaluation &face, const unsigned int q)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    return face.normal_vector(q);
#else
    return face.get_normal_vector(q);
#endif
  }

  /// For an entry of Triangulation::get_periodic_face_map(). 9.7 changed the code from 1 to 0.
  template <typename Orientation>
  bool
  is_standard_orientation(const Orientation &orientation)
  {
    return orientation == (DEAL_II_VERSION_GTE(9, 7, 0) ? 0 : 1);
  }

  /// 9.6 wants the locally owned unknowns too, and deprecated the call without them.
  template <typename Constraints, typename Set>
  void
  reinit_constraints(Constraints                &constraints,
                     [[maybe_unused]] const Set &owned,
                     const Set                  &relevant)
  {
#if DEAL_II_VERSION_GTE(9, 6, 0)
    constraints.reinit(owned, relevant);
#else
    constraints.reinit(relevant);
#endif
  }

  /// Of a ReferenceCell. From 9.8 on, the class has the dimension and the function does not.
  template <int dim, typename Kind>
  auto
  unit_vertex(const Kind &kind, const unsigned int v)
  {
#if DEAL_II_VERSION_GTE(9, 8, 0)
    return kind.vertex(v);
#else
    return kind.template vertex<dim>(v);
#endif
  }

  /// FEEvaluation::begin_gradients() is ordered by axis and then by point, and in reverse from 9.6.
  constexpr bool gradients_are_interleaved = DEAL_II_VERSION_GTE(9, 6, 0);

  /// The doubles per entry of a table of ShapeInfo, which repeats each in all lanes before 9.6.
  template <typename Table>
  constexpr unsigned int shape_table_stride = sizeof(typename Table::value_type) / sizeof(double);

  /// 9.4 crashes on a rotated face unless the basis has nodes on the cell's boundary.
  template <typename ShapeInfo>
  void
  add_missing_face_orientations(const ShapeInfo &shape)
  {
    if (shape.n_dimensions == 3 && shape.face_orientations_quad.empty())
      const_cast<ShapeInfo &>(shape).face_orientations_quad =
        shape.compute_orientation_table(shape.data.front().n_q_points_1d);
  }

  /**
   * MatrixFree of 9.4 keeps two indices per unknown even if it only ever reads the first of each
   * cell. They take as much memory as a vector.
   */
  template <typename DoFInfo>
  void
  release_unused_indices([[maybe_unused]] const DoFInfo &info)
  {
#if !DEAL_II_VERSION_GTE(9, 5, 0)
    for (const auto &batches : info.index_storage_variants)
      for (const auto storage : batches)
        if (storage < DoFInfo::IndexStorageVariants::contiguous)
          return;
    const_cast<DoFInfo &>(info).dof_indices             = std::vector<unsigned int>();
    const_cast<DoFInfo &>(info).dof_indices_interleaved = std::vector<unsigned int>();
#endif
  }
} // namespace DGDissipation::internal::compatibility

#endif
