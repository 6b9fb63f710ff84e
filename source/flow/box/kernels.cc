#include "flow/box/kernels.h"

#include <cmath>

#include "flow/box/axis_waves.h"

namespace DGDissipation::internal::box
{
  KernelData::KernelData(const unsigned int         dim,
                         const SchemeSettings      &scheme,
                         const std::array<Axis, 3> &axes)
    : scheme(scheme)
    , layout(static_cast<int>(dim), scheme.method, static_cast<int>(scheme.degree))
    , basis(scheme.method, scheme.degree)
    , h{{axes[0].cell_size(), axes[1].cell_size(), axes[2].cell_size()}}
    , volume(h[0] * h[1] * h[2])
    , face_flux(unit_face_flux(scheme))
    , divergence_penalty(scheme.divergence_penalty * std::pow(volume, 1. / dim) /
                         (scheme.degree + 1))
  {
    for (unsigned int axis = 0; axis < dim; ++axis)
      for (const double value : basis.sigma)
        sigma[axis].push_back(value / h[axis]);

    const Shape modes = layout.cube(layout.n.pressure);
    for (int mode = 0; mode < modes.size(); ++mode)
      {
        double eigenvalue = 0;
        for (int axis = 0; axis < layout.dim; ++axis)
          eigenvalue += std::pow(sigma[axis][modes.index(mode, axis)], 2);
        inverse_laplacian.push_back(1 / eigenvalue);
      }
  }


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
