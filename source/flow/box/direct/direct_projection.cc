#include "flow/box/direct/direct_projection.h"

namespace DGDissipation::internal::box
{
  namespace
  {
    std::vector<std::array<Pattern, 3>>
    face_patterns(const CellLayout &layout)
    {
      std::vector<std::array<Pattern, 3>> patterns;
      for (int axis = 0; axis < layout.dim; ++axis)
        {
          const Shape face = layout.cube(layout.n.pressure).with(axis, 1);
          for (int unknown = 0; unknown < layout.n_face_unknowns(); ++unknown)
            {
              std::array<Pattern, 3> &pattern = patterns.emplace_back();
              for (int d = 0; d < layout.dim; ++d)
                pattern[d] =
                  d == axis ? Pattern::face : pattern_of_mode(face.index(unknown, d), false);
            }
        }
      return patterns;
    }
  } // namespace


  DirectProjection::DirectProjection(const BoxGrid     &grid,
                                     const BoxGeometry &geometry,
                                     const KernelData  &data,
                                     const Kernels     &kernels)
    : grid(grid)
    , geometry(geometry)
    , layout(data.layout)
    , kernels(kernels)
    , transform(grid,
                {{grid.axes[0].is_graded(), grid.axes[1].is_graded(), grid.axes[2].is_graded()}},
                face_patterns(layout),
                [&](const unsigned int axis, const double angle) {
                  return projection_symbol(data.basis, data.mean_h[axis], angle);
                })
    , pressure(layout.cube(layout.n.pressure).size())
    , faces(2UL * layout.dim * layout.n_face_unknowns())
  {
    if (transform.has_dense_axes())
      graded.emplace(grid, data, transform);
  }


  void
  DirectProjection::apply(Pack *field, const Visitor &prepare, const Visitor &finish)
  {
    run(field, nullptr, prepare, finish);
  }


  void
  DirectProjection::apply(Pack *field, const SideValues &inflow)
  {
    run(field, nullptr, {}, {}, inflow);
  }

  void
  DirectProjection::solve(Pack *field, Pack *p)
  {
    run(field, p, {}, [&](const std::size_t batch) {
      for (std::size_t a = 0; a < pressure.size(); ++a)
        p[batch * pressure.size() + a] += pressure[a];
    });
  }


  void
  DirectProjection::run(
    Pack *field, Pack *p, const Visitor &prepare, const Visitor &finish, const SideValues &inflow)
  {
    const int  n             = layout.n_face_unknowns();
    const auto for_each_face = [&](const auto &function) {
      Pack *values = faces.data();
      for (int axis = 0; axis < layout.dim; ++axis)
        for (int side = 0; side < 2; ++side, values += n)
          function(side == 0 ? WaveTransform::own_point : axis, axis * n, values);
    };

    transform.set_zero();
    for (std::size_t batch = 0; batch < grid.n_batches(); ++batch)
      {
        if (prepare)
          prepare(batch);
        if (p == nullptr)
          std::fill(pressure.begin(), pressure.end(), Pack(0.));
        kernels.project_on_cell(geometry[batch],
                                field + batch * layout.cell_size(),
                                p != nullptr ? p + batch * pressure.size() : pressure.data(),
                                faces.data());
        for (std::size_t face = 0; face < 6 && !inflow.empty(); ++face)
          for (std::size_t a = 0; a < inflow[batch][face].size(); ++a)
            faces[face * n + a] += inflow[batch][face][a] / grid.axes[face / 2].mean_cell_size();
        for_each_face([&](auto point, auto first, auto values) {
          transform.add(batch, point, first, n, values);
        });
      }

    transform.apply([&](const auto &symbols, Pack *values) {
      if (graded)
        graded->solve(symbols, values);
      else
        kernels.solve_for_faces(symbols, values);
    });

    // Backwards, since the last batches are still in the cache, and the first are needed next.
    for (std::size_t batch = grid.n_batches(); batch-- > 0;)
      {
        for_each_face([&](auto point, auto first, auto values) {
          transform.read(batch, point, first, n, values);
        });
        kernels.correct_from_faces(
          geometry[batch], faces.data(), field + batch * layout.cell_size(), pressure.data());
        if (finish)
          finish(batch);
      }
  }
} // namespace DGDissipation::internal::box
