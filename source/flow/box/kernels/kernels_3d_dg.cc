#include "flow/box/kernels/kernels.templates.h"

namespace DGDissipation::internal::box
{
  template std::unique_ptr<Kernels>
  create_kernels<3, Method::dg>(const KernelData &);
} // namespace DGDissipation::internal::box
