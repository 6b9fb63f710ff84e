#include "viscous/dirichlet_values.h"

#include <mutex>

#include "base/collective.h"
#include "base/evaluator.h"

namespace DGDissipation::internal
{
  using namespace dealii;

  namespace
  {
    /**
     * False if @p call ends in a method of Function that nobody has overridden, and deal.II is a
     * Debug build. In a Release build such a method returns zero.
     */
    bool
    try_call(const std::function<void()> &call)
    {
      struct AssertionsThrow
      {
        ~AssertionsThrow()
        {
          deal_II_exceptions::internals::allow_abort_on_exception = before;
        }

        const bool before =
          std::exchange(deal_II_exceptions::internals::allow_abort_on_exception, false);
      };

      static std::recursive_mutex mutex;
      const std::lock_guard       lock(mutex);
      const AssertionsThrow       scope;
      try
        {
          call();
          return true;
        }
      catch (const ExcPureFunctionCalled &)
        {
          return false;
        }
    }

    /**
     * Users override any one of five methods. vector_value_list() leads to vector_value() and
     * value(), and vector_values() to value_list(). The second way is taken if the first is empty.
     */
    template <int dim>
    std::vector<Vector<double>>
    evaluate_function(const Function<dim> &function, const std::vector<Point<dim>> &points)
    {
      std::vector<Vector<double>> by_point(points.size(), Vector<double>(function.n_components));
      const bool has_first = try_call([&] { function.vector_value_list(points, by_point); });
      if (has_first && !std::all_of(by_point.begin(), by_point.end(), [](const auto &value) {
            return value.all_zero();
          }))
        return by_point;

      std::vector<std::vector<double>> by_component(function.n_components,
                                                    std::vector<double>(points.size()));
      if (try_call([&] { function.vector_values(points, by_component); }))
        for (std::size_t p = 0; p < points.size(); ++p)
          for (unsigned int c = 0; c < function.n_components; ++c)
            by_point[p][c] = by_component[c][p];
      else if (!has_first)
        throw InputError(
          "A Dirichlet function overrides none of the methods that give its values.");
      return by_point;
    }

    /// Fills the part of @p table that belongs to one boundary id.
    template <int dim>
    void
    fill_boundary(const BrokenSpace<dim>              &space,
                  const ViscousForm<dim>              &form,
                  const types::boundary_id             id,
                  AlignedVector<Tensor<1, dim, Simd>> &table)
    {
      const auto           &loops = space.matrix_free();
      FaceEvaluator<dim, 1> face(space);

      // Each point comes with its place in the table, times n_lanes, plus its lane.
      std::vector<Point<dim>>  points;
      std::vector<std::size_t> places;
      for (unsigned int batch = loops.n_inner_face_batches(); batch < space.n_face_batches();
           ++batch)
        if (loops.get_boundary_id(batch) == id)
          {
            face.reinit(batch);
            const std::size_t start =
              std::size_t{batch - loops.n_inner_face_batches()} * face.n_q_points;
            for (unsigned int q = 0; q < face.n_q_points; ++q)
              for (unsigned int lane = 0; lane < loops.n_active_entries_per_face_batch(batch);
                   ++lane)
                {
                  places.push_back((start + q) * n_lanes + lane);
                  points.emplace_back();
                  for (unsigned int d = 0; d < dim; ++d)
                    points.back()[d] = face.quadrature_point(q)[d][lane];
                }
          }
      if (points.empty())
        return;

      const std::vector<Tensor<1, dim>> values =
        dirichlet_values_at(form, id, space.local_space.n_components, points);
      for (std::size_t p = 0; p < points.size(); ++p)
        for (unsigned int c = 0; c < dim; ++c)
          table[places[p] / n_lanes][c][places[p] % n_lanes] = values[p][c];
    }
  } // namespace

  template <int dim>
  std::vector<Tensor<1, dim>>
  dirichlet_values_at(const ViscousForm<dim>        &form,
                      const types::boundary_id       id,
                      const unsigned int             n_components,
                      const std::vector<Point<dim>> &points)
  {
    std::vector<Tensor<1, dim>> result(points.size());
    if (form.dirichlet_values.count(id) == 0)
      return result;

    const Function<dim> &function = *form.dirichlet_values.at(id);
    const unsigned int   first =
      function.n_components == n_components ? 0 : form.components.first_selected_component();
    const std::vector<Vector<double>> values = evaluate_function(function, points);
    for (std::size_t p = 0; p < points.size(); ++p)
      for (unsigned int c = 0; c < n_components; ++c)
        result[p][c] = values[p][first + c];
    return result;
  }

  template <int dim>
  AlignedVector<Tensor<1, dim, Simd>>
  evaluate_dirichlet_values(const BrokenSpace<dim> &space, const ViscousForm<dim> &form)
  {
    AlignedVector<Tensor<1, dim, Simd>> table;
    if (form.dirichlet_values.empty() ||
        traits_of(form.scheme).trace == SchemeTraits::Trace::supplied)
      return table;

    const auto &loops = space.matrix_free();
    table.resize(std::size_t{loops.n_boundary_face_batches()} * loops.get_n_q_points_face());
    call_user(space.communicator(), [&] {
      for (const auto &entry : form.dirichlet_values)
        fill_boundary(space, form, entry.first, table);
    });
    return table;
  }

  template AlignedVector<Tensor<1, 1, Simd>>
  evaluate_dirichlet_values(const BrokenSpace<1> &, const ViscousForm<1> &);
  template AlignedVector<Tensor<1, 2, Simd>>
  evaluate_dirichlet_values(const BrokenSpace<2> &, const ViscousForm<2> &);
  template AlignedVector<Tensor<1, 3, Simd>>
  evaluate_dirichlet_values(const BrokenSpace<3> &, const ViscousForm<3> &);
  template std::vector<Tensor<1, 2>>
  dirichlet_values_at(const ViscousForm<2> &,
                      types::boundary_id,
                      unsigned int,
                      const std::vector<Point<2>> &);
  template std::vector<Tensor<1, 3>>
  dirichlet_values_at(const ViscousForm<3> &,
                      types::boundary_id,
                      unsigned int,
                      const std::vector<Point<3>> &);
} // namespace DGDissipation::internal
