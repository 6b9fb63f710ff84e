#include "flow/box/kernels.h"

#include <cmath>

namespace DGDissipation::internal::box
{
  KernelData::KernelData(const unsigned int           dim,
                         const SchemeSettings        &scheme,
                         const std::array<double, 3> &h)
    : scheme(scheme)
    , layout(static_cast<int>(dim), scheme.method, static_cast<int>(scheme.degree))
    , basis(scheme.method, scheme.degree)
    , h(h)
    , volume(h[0] * h[1] * (dim == 3 ? h[2] : 1))
    , scaled_penalty((layout.is_dg ? 2 : 1) * scheme.penalty())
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
