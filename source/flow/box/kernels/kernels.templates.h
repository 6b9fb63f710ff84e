#ifndef dg_dissipation_flow_box_kernels_kernels_templates_h
#define dg_dissipation_flow_box_kernels_kernels_templates_h

#include "flow/box/kernels/axis_kernel.h"
#include "flow/box/kernels/convection_kernel.h"
#include "flow/box/kernels/model_kernel.h"
#include "flow/box/kernels/projection_kernel.h"

namespace DGDissipation::internal::box
{
  template <int dim, Method method, int degree>
  class CompiledKernels final : public Kernels
  {
    static constexpr CellLayout layout{dim, method, degree};

    using Convection      = ConvectionKernel<dim, method, degree>;
    using ProjectionSteps = ProjectionKernel<dim, method, degree>;

  public:
    explicit CompiledKernels(const KernelData &data)
      : data(data)
    {}

    void
    compute_traces(const unsigned int axis,
                   const Pack        *u,
                   const Pack        &speed,
                   Pack              *traces) const override
    {
      static_for<dim>([&](auto d) {
        if (d == static_cast<int>(axis))
          AxisKernel<dim, method, degree, d>::compute_traces(data, u, speed, traces);
      });
    }

    void
    add_cell_terms(const BatchGeometry &cells,
                   const Pack          *u,
                   const Pack          &speed,
                   const Terms         &weights,
                   const bool           up_to_gradient,
                   Pack                *result) const override
    {
      if constexpr (layout.is_dg)
        {
          using Divergence = DivergenceKernel<dim, method, degree, layout.n.across>;

          std::array<Pack, layout.offset(dim + 1)> factors;
          Pack *divergence = std::copy_n(u, layout.cell_size(), factors.data());
          std::fill_n(divergence, layout.shape(dim).size(), Pack(0.));
          Divergence::add_divergence(data, cells, u, divergence);
          if (weights[Term::convective] != 0)
            Convection::add_cell_integrals(
              data, cells, factors.data(), weights[Term::convective], up_to_gradient, result);

          if (const double penalty = weights[Term::stabilization] * data.scheme.divergence_penalty;
              penalty != 0)
            {
              const Pack factor = divergence_weight(-penalty, speed, cells.resolution);
              for (int a = 0; a < layout.shape(dim).size(); ++a)
                divergence[a] *= factor;
              Divergence::subtract_transpose(data, cells, divergence, result);
            }
        }
      else if (weights[Term::convective] != 0)
        Convection::add_cell_integrals(
          data, cells, u, weights[Term::convective], up_to_gradient, result);
    }

    void
    add_axis_terms(const unsigned int   axis,
                   const BatchGeometry &cells,
                   const Pack          *u,
                   const AxisTraces    &traces,
                   const AxisWeights   &weights,
                   Pack                *result) const override
    {
      static_for<dim>([&](auto d) {
        if (d == static_cast<int>(axis))
          AxisKernel<dim, method, degree, d>::add_terms(data, cells, u, traces, weights, result);
      });
    }

    void
    solve_for_potential(const BatchGeometry &cells,
                        const bool           update,
                        Pack                *viscosities,
                        Pack                *field) const override
    {
      ModelKernel<dim, method, degree>::solve_for_potential(
        data, cells, update, viscosities, field);
    }

    void
    project_on_cell(const BatchGeometry &cells,
                    Pack                *u,
                    Pack                *pressure,
                    Pack                *face_residuals) const override
    {
      ProjectionSteps::project_on_cell(data, cells, u, pressure, face_residuals);
    }

    void
    solve_for_faces(const std::array<const Pack *, 3> &symbols, Pack *face_values) const override
    {
      ProjectionSteps::solve_for_faces(symbols, face_values);
    }

    void
    correct_from_faces(const BatchGeometry &cells,
                       const Pack          *face_unknowns,
                       Pack                *u,
                       Pack                *pressure) const override
    {
      ProjectionSteps::correct_from_faces(data, cells, face_unknowns, u, pressure);
    }

    void
    to_nodes(const Pack *u, Pack *nodal_values) const override
    {
      constexpr int   n     = layout.n.along;
      constexpr Shape nodes = layout.cube(n);
      static_for<dim>([&](auto i) {
        std::array<std::array<Pack, nodes.size()>, 2> buffers;
        static_for<dim>([&](auto axis) {
          constexpr Shape modes = layout.shape(decltype(i)::value);
          sweep<true, modes.extents[axis], n, nodes.stride(axis), modes.n_outer(axis)>(
            data.basis.family(i == axis).nodal_values.data(),
            axis == 0 ? u + layout.offset(i) : buffers[(axis + 1) % 2].data(),
            axis == dim - 1 ? &nodal_values[i * nodes.size()] : buffers[axis % 2].data());
        });
      });
    }

    void
    from_nodes(const Pack *nodal_values, Pack *u) const override
    {
      constexpr int   n     = layout.n.along;
      constexpr Shape nodes = layout.cube(n);
      static_for<dim>([&](auto i) {
        std::array<std::array<Pack, nodes.size()>, 2> buffers;
        static_for<dim>([&](auto axis) {
          constexpr Shape modes = layout.shape(decltype(i)::value);
          sweep<false, n, modes.extents[axis], modes.stride(axis), nodes.n_outer(axis)>(
            data.basis.family(i == axis).weighted_nodal_values.data(),
            axis == 0 ? &nodal_values[i * nodes.size()] : buffers[(axis + 1) % 2].data(),
            axis == dim - 1 ? u + layout.offset(i) : buffers[axis % 2].data());
        });
      });
    }

  private:
    const KernelData &data;
  };


  template <int dim, Method method>
  std::unique_ptr<Kernels>
  create_kernels(const KernelData &data)
  {
    std::unique_ptr<Kernels> kernels;
    static_for<SchemeSettings::max_degree>([&](auto i) {
      if (i + 1U == data.scheme.degree)
        kernels = std::make_unique<CompiledKernels<dim, method, i + 1>>(data);
    });
    return kernels;
  }
} // namespace DGDissipation::internal::box

#endif
