#ifndef dg_dissipation_minimal_penalty_bloch_cell_h
#define dg_dissipation_minimal_penalty_bloch_cell_h

#include <deal.II/lac/full_matrix.h>

#include <dg_dissipation/viscous/scheme.h>

#include <complex>
#include <map>
#include <vector>

namespace MinimalPenalty
{
  using Matrix = dealii::FullMatrix<double>;

  /// The Legendre polynomial of degree @p i, orthonormal on (0,1), at the end 0 or 1.
  inline double
  end_value(const unsigned int i, const unsigned int end)
  {
    return std::sqrt(2. * i + 1) * (end == 0 && i % 2 == 1 ? -1 : 1);
  }

  /**
   * A velocity on a periodic mesh of unit cubes that repeats from cell to cell up to a phase factor
   * per axis. Every field on the mesh is a sum of such Bloch waves, and the forms do not couple
   * them. The unknowns are the Legendre coefficients on one cell and, for HDG, those of the trace
   * on its lower faces.
   *
   * Each member is a list of linear functionals. The bases are orthonormal, so an integral of a
   * product is the sum over two such lists.
   */
  class BlochCell
  {
  public:
    using Functional  = std::map<unsigned int, std::complex<double>>;
    using Functionals = std::vector<Functional>;

    BlochCell(const DGDissipation::Scheme scheme,
              const unsigned int          degree,
              const std::vector<double>  &angles)
      : hybrid(scheme == DGDissipation::Scheme::hdiv_hdg)
      , degree(degree)
    {
      for (const double angle : angles)
        {
          phases.push_back(std::polar(1., angle));
          is_real = is_real && std::abs(std::sin(angle)) < 1e-12;
        }
      for (unsigned int component = 0; component < angles.size(); ++component)
        add_component(component);
      for (const auto &mode : divergence_by_mode)
        divergence.push_back(mode.second);
    }

    /// As a real matrix, which acts on the real parts followed by the imaginary ones, if any.
    Matrix
    matrix(const Functionals &functionals) const
    {
      const unsigned int m     = std::max<unsigned int>(functionals.size(), 1);
      const unsigned int parts = is_real ? 1 : 2;
      Matrix             result(parts * m, parts * n_unknowns);
      for (unsigned int i = 0; i < functionals.size(); ++i)
        for (const auto &[j, value] : functionals[i])
          {
            result(i, j) = value.real();
            if (is_real)
              continue;
            result(m + i, n_unknowns + j) = value.real();
            result(m + i, j)              = value.imag();
            result(i, n_unknowns + j)     = -value.imag();
          }
      return result;
    }

    Functionals gradient;

    /// u - u^ on the faces, and grad u n in the same order.
    Functionals defect;
    Functionals normal_derivative;

    /// The Bassi-Rebay lifting of the defect.
    Functionals tensor_lifting;

    /// What vanishes for an H(div)-conforming field, and b_h(u, q) for each pressure mode.
    Functionals normal_jump;
    Functionals divergence;

  private:
    using Mode = std::vector<unsigned int>;

    static void
    add(Functional &sum, const std::complex<double> factor, const Functional &term)
    {
      for (const auto &[j, value] : term)
        sum[j] += factor * value;
    }

    void
    add_component(const unsigned int component)
    {
      const auto   dim = static_cast<unsigned int>(phases.size());
      Mode         extents(dim, degree + 1);
      unsigned int size = 1;
      extents[component] += hybrid ? 1 : 0;
      for (const unsigned int extent : extents)
        size *= extent;

      const unsigned int first = std::exchange(n_unknowns, n_unknowns + size);
      for (unsigned int i = 0; i < size; ++i)
        {
          Mode mode(dim);
          for (unsigned int d = 0, rest = i; d < dim; rest /= extents[d++])
            mode[d] = rest % extents[d];
          for (unsigned int d = 0, stride = 1; d < dim; stride *= extents[d++])
            if (mode[d] == 0)
              add_line(first + i, stride, extents[d], d, d == component, mode);
        }
    }

    /// The terms of the @p n unknowns that differ only in their degree along one axis.
    void
    add_line(const unsigned int first,
             const unsigned int stride,
             const unsigned int n,
             const unsigned int axis,
             const bool         is_normal,
             Mode               mode)
    {
      Functionals derivative(n);
      Functionals values(2);
      Functionals slopes(2);
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int j = i + 1; j < n; j += 2)
          derivative[i][first + j * stride] = 2 * end_value(i, 1) * end_value(j, 1);
      for (unsigned int i = 0; i < n; ++i)
        for (unsigned int end = 0; end < 2; ++end)
          {
            values[end][first + i * stride] = end_value(i, end);
            add(slopes[end], (2. * end - 1) * end_value(i, end), derivative[i]);
          }
      gradient.insert(gradient.end(), derivative.begin(), derivative.end());

      // The trace on the lower face. That on the upper one differs by the phase.
      Functional trace;
      if (!hybrid)
        {
          add(trace, 0.5, values[0]);
          add(trace, 0.5 / phases[axis], values[1]);
        }
      else if (is_normal)
        trace = values[0];
      else
        trace[n_unknowns++] = 1;
      add(values[0], -1, trace);
      add(values[1], -phases[axis], trace);

      Functionals lifting(n);
      if (hybrid && is_normal)
        normal_jump.push_back(values[1]);
      else
        for (unsigned int end = 0; end < 2; ++end)
          {
            defect.push_back(values[end]);
            normal_derivative.push_back(slopes[end]);
            for (unsigned int i = 0; i < n; ++i)
              add(lifting[i], (2. * end - 1) * end_value(i, end), values[end]);
          }
      tensor_lifting.insert(tensor_lifting.end(), lifting.begin(), lifting.end());

      // -b_h(u, q) = (q, div u - tr L), where q has degree k for HDG and k - 1 for SIP.
      const unsigned int n_pressure = hybrid ? degree + 1 : degree;
      for (; is_normal && *std::max_element(mode.begin(), mode.end()) < n_pressure; ++mode[axis])
        {
          add(divergence_by_mode[mode], 1, derivative[mode[axis]]);
          add(divergence_by_mode[mode], -1, lifting[mode[axis]]);
        }
    }

    const bool                        hybrid;
    const unsigned int                degree;
    std::vector<std::complex<double>> phases;
    bool                              is_real    = true;
    unsigned int                      n_unknowns = 0;
    std::map<Mode, Functional>        divergence_by_mode;
  };
} // namespace MinimalPenalty

#endif
