#ifndef dg_dissipation_terms_eddy_viscosity_h
#define dg_dissipation_terms_eddy_viscosity_h

// The models of the eddy viscosity nu_t = (C Delta)^2 D(g). Each has its name in a .prm file, its
// usual C, and the rate D, which serves doubles as well as the vectors of the box kernels.

#include <array>
#include <cmath>
#include <cstddef>
#include <limits>
#include <tuple>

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

    struct Vreman
    {
      static constexpr const char *name     = "vreman";
      static constexpr double      constant = 0.28;

      /// The second invariant of g g^T is the sum of the squared minors of g.
      template <typename Number>
      static Number
      rate(const VelocityGradient<Number> &g)
      {
        const Number invariant = sum_of_squares([&](const int i, const int j) {
          const int k = (i + 1) % 3, l = (j + 1) % 3;
          return g[i][j] * g[k][l] - g[i][l] * g[k][j];
        });
        return sqrt(invariant / (sum_of_squares([&](int i, int j) { return g[i][j]; }) + tiny));
      }
    };

    /// nu_t of a @p model, from its C and resolved_length().
    template <typename Model, typename Number>
    [[gnu::always_inline]] inline Number
    viscosity(const Model                    &model,
              const double                    constant,
              const Number                   &length,
              const VelocityGradient<Number> &g)
    {
      const Number scale = constant * length;
      return scale * scale * model.rate(g);
    }

    /// Entry (i, j) of the stress nu_t (g + g^T), for any kind of tensor.
    template <typename Number, typename Tensor>
    [[gnu::always_inline]] inline Number
    stress(const Number &viscosity, const Tensor &g, const int i, const int j)
    {
      return viscosity * (g[i][j] + g[j][i]);
    }

    /// To add a model, write its struct and name it here.
    using Models = std::tuple<Smagorinsky, Wale, Vreman>;

    /// Calls @p function with an object of the model that has this place in Models.
    template <typename Function>
    void
    visit(const std::size_t index, const Function &function)
    {
      std::size_t place = 0;
      std::apply([&](const auto... model) { ((place++ == index ? function(model) : void()), ...); },
                 Models());
    }
  } // namespace EddyViscosity
} // namespace DGDissipation::internal

#endif
