#include "flow/box/kernels/kernels.h"

#include "flow/box/cells/symbols.h"

namespace DGDissipation::internal::box
{
  KernelData::KernelData(const unsigned int         dim,
                         const SchemeSettings      &scheme,
                         const std::array<Axis, 3> &axes)
    : scheme(scheme)
    , layout(static_cast<int>(dim), scheme.method, static_cast<int>(scheme.degree))
    , basis(scheme.method, scheme.degree)
    , modes_across(basis.across, basis.sizes)
    , modes_along(basis.along, basis.sizes)
    , mean_h{{axes[0].mean_cell_size(), axes[1].mean_cell_size(), axes[2].mean_cell_size()}}
    , viscous_radii{{viscous_radius(basis, unit_face_flux(scheme, 1.), false),
                     viscous_radius(basis, unit_face_flux(scheme, 1.), true)}}
  {}


  std::unique_ptr<Kernels>
  Kernels::create(const KernelData &data)
  {
    if (data.layout.is_dg)
      return data.layout.dim == 2 ? create_kernels<2, Method::dg>(data) :
                                    create_kernels<3, Method::dg>(data);
    return data.layout.dim == 2 ? create_kernels<2, Method::hdiv_hdg>(data) :
                                  create_kernels<3, Method::hdiv_hdg>(data);
  }
} // namespace DGDissipation::internal::box
