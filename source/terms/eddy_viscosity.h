#ifndef dg_dissipation_terms_eddy_viscosity_h
#define dg_dissipation_terms_eddy_viscosity_h

// The models of the eddy viscosity nu_t = (C Delta)^2 D(g). Each has its name in a .prm file, its
// usual C, and the rate D, which serves doubles as well as the vectors of the box kernels.

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <tuple>
#include <type_traits>

namespace DGDissipation::internal
{
  /// g[i][j] stands for d u_i / d x_j. In two dimensions the third row and column are zero.
  template <typename Number>
  using VelocityGradient = std::array<std::array<Number, 3>, 3>;

  namespace EddyViscosity
  {
    using std::sqrt;

    /// Added to a denominator that vanishes together with its numerator.
    constexpr double tiny = std::numeric_limits<double>::min();

    template <typename Function>
    [[gnu::always_inline]] inline auto
    sum_over_axes(const Function &f)
    {
      return f(0) + f(1) + f(2);
    }

    /// Of f(i, j) over all nine entries.
    template <typename Function>
    [[gnu::always_inline]] inline auto
    sum_of_squares(const Function &f)
    {
      return sum_over_axes([&](const int i) {
        return sum_over_axes([&](const int j) {
          const auto entry = f(i, j);
          return entry * entry;
        });
      });
    }

    /// S:S, where S is the symmetric part of @p g.
    template <typename Number>
    Number
    squared_strain(const VelocityGradient<Number> &g)
    {
      return sum_of_squares([&](int i, int j) { return 0.5 * (g[i][j] + g[j][i]); });
    }

    struct Smagorinsky
    {
      static constexpr const char *name     = "smagorinsky";
      static constexpr double      constant = 0.165;

      template <typename Number>
      static Number
      rate(const VelocityGradient<Number> &g)
      {
        return sqrt(2. * squared_strain(g));
      }
    };

    struct Wale
    {
      static constexpr const char *name     = "wale";
      static constexpr double      constant = 0.5;

      template <typename Number>
      static Number
      rate(const VelocityGradient<Number> &g)
      {
        const auto gg = [&](const int i, const int j) {
          return sum_over_axes([&](int k) { return g[i][k] * g[k][j]; });
        };
        const Number mean = sum_over_axes([&](int i) { return gg(i, i); }) * (1. / 3);
        const Number tt   = sum_of_squares(
          [&](int i, int j) { return i == j ? gg(i, i) - mean : 0.5 * (gg(i, j) + gg(j, i)); });
        const Number ss = squared_strain(g), t = sqrt(tt);
        return tt * t / (ss * ss * sqrt(ss) + tt * sqrt(t) + tiny);
      }
    };

    /// The second invariant of g g^T is the sum of the squared minors of g.
    template <typename Number>
    Number
    second_invariant(const VelocityGradient<Number> &g)
    {
      return sum_of_squares([&](const int i, const int j) {
        const int k = (i + 1) % 3, l = (j + 1) % 3;
        return g[i][j] * g[k][l] - g[i][l] * g[k][j];
      });
    }

    /// As published, with the width of a cell along each of its axes, and c = C^2 = 0.07.
    struct AnisotropicVreman
    {
      static constexpr const char *name     = "vreman-anisotropic";
      static constexpr double      constant = 0.2645751311064591;

      /// Column m of @p stretched is the derivative along axis m, times its width over Delta.
      template <typename Number>
      static Number
      rate(const VelocityGradient<Number> &g, const VelocityGradient<Number> &stretched)
      {
        return sqrt(second_invariant(stretched) /
                    (sum_of_squares([&](int i, int j) { return g[i][j]; }) + tiny));
      }
    };

    /// The same with Delta as the width along every axis.
    struct IsotropicVreman
    {
      static constexpr const char *name     = "vreman-isotropic";
      static constexpr double      constant = 0.28;

      template <typename Number>
      static Number
      rate(const VelocityGradient<Number> &g)
      {
        return AnisotropicVreman::rate(g, g);
      }
    };

    /**
     * nu_t of a @p model with the C and the degree of a @p scheme, from resolved_length() and the
     * gradient, in space and @p on_cell, the unit cell. These may be any kind of tensor.
     */
    template <int dim, typename Model, typename Scheme, typename Number, typename Tensor>
    [[gnu::always_inline]] inline Number
    viscosity(const Model  &model,
              const Scheme &scheme,
              const Number &length,
              const Tensor &gradient,
              const Tensor &on_cell)
    {
      const auto padded = [](const Tensor &tensor, const Number &factor) {
        const auto entry = [&](const int i, const int j) {
          return i < dim && j < dim ? factor * tensor[i][j] : Number(0.);
        };
        const auto row = [&](const int i) {
          return std::array<Number, 3>{{entry(i, 0), entry(i, 1), entry(i, 2)}};
        };
        return VelocityGradient<Number>{{row(0), row(1), row(2)}};
      };
      const Number scale = scheme.model_constant * length;
      if constexpr (std::is_same_v<Model, AnisotropicVreman>)
        return scale * scale *
               model.rate(padded(gradient, 1.),
                          padded(on_cell, 1. / ((scheme.degree + 1.) * length)));
      else
        return scale * scale * model.rate(padded(gradient, 1.));
    }

    /// What the largest nu_t is to a viscosity. It grows with the gradient, which can double the
    /// linearized term.
    inline double
    stiffness(const double largest_viscosity)
    {
      return 2 * largest_viscosity;
    }

    /// Entry (i, j) of the stress nu_t (g + g^T), for any kind of tensor.
    template <typename Number, typename Tensor>
    [[gnu::always_inline]] inline Number
    stress(const Number &viscosity, const Tensor &g, const int i, const int j)
    {
      return viscosity * (g[i][j] + g[j][i]);
    }

    /// To add a model, write its struct and name it here.
    using Models = std::tuple<Smagorinsky, Wale, IsotropicVreman, AnisotropicVreman>;

    /// Calls @p function with an object of the model that has this place in Models.
    template <typename Function>
    void
    visit(const std::size_t index, const Function &function)
    {
      std::size_t place = 0;
      std::apply([&](const auto... model) { ((place++ == index ? function(model) : void()), ...); },
                 Models());
    }

    /// viscosity() with the model of the @p scheme.
    template <int dim, typename Scheme, typename Number, typename Tensor>
    Number
    viscosity_of(const Scheme &scheme,
                 const Number &length,
                 const Tensor &gradient,
                 const Tensor &on_cell)
    {
      Number result = 0.;
      visit(*scheme.model, [&](const auto model) {
        result = viscosity<dim>(model, scheme, length, gradient, on_cell);
      });
      return result;
    }
  } // namespace EddyViscosity
} // namespace DGDissipation::internal

#endif
