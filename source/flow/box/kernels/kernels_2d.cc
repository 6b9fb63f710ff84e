#include "flow/box/kernels/kernels.templates.h"

namespace DGDissipation::internal::box
{
  template std::unique_ptr<Kernels>
  create_kernels<2, Method::dg>(const KernelData &);

  template std::unique_ptr<Kernels>
  create_kernels<2, Method::hdiv_hdg>(const KernelData &);
} // namespace DGDissipation::internal::box
