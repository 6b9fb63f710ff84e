#include "flow/box/direct/graded_face_solver.h"

namespace DGDissipation::internal::box
{
  struct GradedFaceSolver::Operators
  {
    const Pack *eigenvalues;
    AxisMatrix  forward, backward, to_pressure, to_faces, on_faces;
  };


  GradedFaceSolver::GradedFaceSolver(const BoxGrid       &grid,
                                     const KernelData    &data,
                                     const WaveTransform &transform)
    : layout(data.layout)
  {
    for (int axis = 0; axis < layout.dim; ++axis)
      {
        if (grid.axes[axis].is_graded())
          dense[axis].emplace(grid.axes[axis], data.basis);

        const Shape        modes = layout.cube(layout.n.pressure).with(axis, 1);
        std::array<int, 3> strides{{modes.stride(0), modes.stride(1), modes.stride(2)}};
        strides[axis] = layout.face_field_size();
        fields[axis]  = transform.make_field(
          axis * layout.n_face_unknowns(), modes.with(axis, layout.n_face_fields()), strides, axis);
      }
  }


  GradedFaceSolver::Operators
  GradedFaceSolver::operators_on(const int axis, const Pack *symbol) const
  {
    if (const auto &own = dense[axis])
      return {own->pressure.eigenvalues.data(),
              own->pressure.forward,
              own->pressure.backward,
              own->to_pressure,
              own->to_faces,
              own->on_faces};

    // See projection_symbol().
    const int   m = layout.n.pressure, n = layout.n_face_fields();
    const Pack *eigenvalues = &symbol[std::ptrdiff_t{m} * m], *coupling = eigenvalues + m;
    return {eigenvalues,
            {m, m, symbol, true},
            {m, m, symbol, false},
            {m, n, coupling, true},
            {n, m, coupling, false},
            {n, n, &coupling[std::ptrdiff_t{n} * m], false}};
  }


  void
  GradedFaceSolver::solve(const std::array<const Pack *, 3> &symbols, Pack *column)
  {
    std::array<Operators, 3> on{};
    for (int axis = 0; axis < layout.dim; ++axis)
      on[axis] = operators_on(axis, symbols[axis]);

    const auto rotate_tangents = [&](const int axis, AxisMatrix Operators::*const matrix) {
      for (int d = 0; d < layout.dim; ++d)
        if (d != axis)
          faces[axis].multiply(on[d].*matrix, d, faces[axis]);
    };

    for (int axis = 0; axis < layout.dim; ++axis)
      {
        fields[axis].read(column, faces[axis]);
        rotate_tangents(axis, &Operators::forward);
        (axis == 0 ? pressure : part).multiply(on[axis].to_pressure, axis, faces[axis]);
        if (axis > 0)
          pressure.add(part);
      }

    // The constant pressure has the eigenvalue zero, and stays out.
    pressure.for_each_sum({{on[0].eigenvalues, on[1].eigenvalues, on[2].eigenvalues}},
                          [](Pack &p, const Pack &sum) { p = where_zero(sum, 0., p / sum); });

    for (int axis = 0; axis < layout.dim; ++axis)
      {
        part.multiply(on[axis].to_faces, axis, pressure);
        faces[axis].multiply(on[axis].on_faces, axis, faces[axis]);
        faces[axis].add(part);
        rotate_tangents(axis, &Operators::backward);
        fields[axis].write(faces[axis], column);
      }
  }
} // namespace DGDissipation::internal::box
