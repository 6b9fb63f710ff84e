// The matrix-free classes of deal.II for the SIMD type of base/simd.h. A deal.II that was built
// with SIMD has them already.

#include "base/simd.h"

#ifdef DG_DISSIPATION_WIDENS_DEAL_II

#  include <deal.II/matrix_free/mapping_info.templates.h>
#  include <deal.II/matrix_free/mapping_info_storage.templates.h>
#  include <deal.II/matrix_free/matrix_free.templates.h>
#  include <deal.II/matrix_free/shape_info.templates.h>

namespace dealii
{
  using DGDissipation::internal::Simd;

  template struct internal::MatrixFreeFunctions::ShapeInfo<Simd>;

  // NOLINTBEGIN(bugprone-macro-parentheses): the argument is a template argument.
#  define DG_DISSIPATION_INSTANTIATE(dim)                                                  \
    template struct internal::MatrixFreeFunctions::MappingInfoStorage<dim, dim, Simd>;     \
    template struct internal::MatrixFreeFunctions::MappingInfoStorage<(dim)-1, dim, Simd>; \
    template struct internal::MatrixFreeFunctions::MappingInfo<dim, double, Simd>;         \
    template class MatrixFree<dim, double, Simd>;                                          \
    template void MatrixFree<dim, double, Simd>::internal_reinit<double, dim>(             \
      const std::shared_ptr<hp::MappingCollection<dim>> &,                                 \
      const std::vector<const DoFHandler<dim> *> &,                                        \
      const std::vector<const AffineConstraints<double> *> &,                              \
      const std::vector<IndexSet> &,                                                       \
      const std::vector<hp::QCollection<dim>> &,                                           \
      const AdditionalData &)
  // NOLINTEND(bugprone-macro-parentheses)

  DG_DISSIPATION_INSTANTIATE(1);
  DG_DISSIPATION_INSTANTIATE(2);
  DG_DISSIPATION_INSTANTIATE(3);
} // namespace dealii

#endif
