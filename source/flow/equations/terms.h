#ifndef dg_dissipation_flow_equations_terms_h
#define dg_dissipation_flow_equations_terms_h

// The terms of du/dt = -P M^-1 (the sum of the terms). This is their only list: the time steppers,
// the choice of the flow system, the energy budget and its columns follow from it.

#include <array>
#include <cstddef>
#include <initializer_list>
#include <optional>

namespace DGDissipation::internal
{
  /// The numbers that a user chooses for the terms.
  struct TermSettings
  {
    double viscosity = 1. / 1600;

    /// 0 for the central flux, 1 for the upwind flux.
    double upwind_factor = 0;

    /**
     * The factors zeta_D and zeta_C of the stabilization of Method::dg,
     *   j_h(u,v) = sum_K zeta_D U_K |K|^(1/d) / (k+1) (div u, div v)_K
     *            + sum_F zeta_C {U_K} ([u].n, [v].n)_F,
     * where U_K is the root mean square of the velocity on K. A wall counts as half a face
     * between a cell and its mirror image.
     */
    double divergence_penalty  = 0;
    double normal_jump_penalty = 0;

    /// Whether there is a force, and whether a uniform one keeps the flow rate.
    bool has_force       = false;
    bool holds_flow_rate = false;

    /**
     * The place in EddyViscosity::Models and the constant C of
     *   j_h(u; u, v) = sum_K (nu_t (sigma(u) + sigma(u)^T), sigma(v))_K,
     * where sigma is the lifted flux, nu_t = (C Delta)^2 D(sigma(u)) and Delta = |K|^(1/d) / (k+1).
     */
    std::optional<std::size_t> model;
    double                     model_constant = 0;

    bool
    is_stabilized() const
    {
      return divergence_penalty > 0 || normal_jump_penalty > 0;
    }
  };

  /// A new term goes last, as its column does.
  enum class Term
  {
    /// c_h(u; u, .)
    convective,
    /// nu a_h(u, .)
    viscous,
    /// j_h(u, .) of the penalties
    stabilization,
    /// -(f, .)
    force,
    /// j_h(u; u, .) of the eddy viscosity
    model
  };

  enum class TermKind
  {
    /// Explicit in every time stepper, and no source of energy.
    transport,
    /// Explicit, and may put energy in. Its column is that input, where others have their loss.
    driving,
    /// Linear, symmetric and non-negative, so that it can be implicit.
    stiff,
    /// The same for given coefficients, which it takes from u or the time.
    varying_stiff
  };

  struct TermDefinition
  {
    Term        term;
    const char *column;
    TermKind    kind;
    bool (*is_active)(const TermSettings &);

    /// Whether the term takes energy besides viscosity, whose loss is split.
    constexpr bool
    is_other_loss() const
    {
      return term != Term::viscous && kind != TermKind::driving;
    }
  };

  // clang-format off
  inline constexpr std::array<TermDefinition, 5> term_definitions{{
    {Term::convective, "convective", TermKind::transport,
     [](const TermSettings &) { return true; }},
    {Term::viscous, "viscous", TermKind::stiff,
     [](const TermSettings &settings) { return settings.viscosity != 0; }},
    {Term::stabilization, "stabilization", TermKind::varying_stiff,
     [](const TermSettings &settings) { return settings.is_stabilized(); }},
    {Term::force, "power_input", TermKind::driving,
     [](const TermSettings &settings) { return settings.has_force || settings.holds_flow_rate; }},
    {Term::model, "model", TermKind::varying_stiff,
     [](const TermSettings &settings) { return settings.model.has_value(); }}}};
  // clang-format on

  /// A number for each term. As weights, they select the terms whose number is not zero.
  class Terms
  {
  public:
    constexpr Terms() = default;

    /// One for these terms, zero for the others.
    constexpr Terms(const std::initializer_list<Term> terms)
    {
      for (const Term term : terms)
        (*this)[term] = 1;
    }

    constexpr double &
    operator[](const Term term)
    {
      return numbers.at(static_cast<std::size_t>(term));
    }

    constexpr const double &
    operator[](const Term term) const
    {
      return numbers.at(static_cast<std::size_t>(term));
    }

    bool
    empty() const
    {
      return numbers == Terms().numbers;
    }

    /// Zero for the terms that @p others selects.
    Terms
    without(const Terms &others) const
    {
      Terms rest = *this;
      for (std::size_t i = 0; i < numbers.size(); ++i)
        if (others.numbers[i] != 0)
          rest.numbers[i] = 0;
      return rest;
    }

    friend Terms
    operator*(const double factor, Terms terms)
    {
      for (double &number : terms.numbers)
        number *= factor;
      return terms;
    }

  private:
    std::array<double, term_definitions.size()> numbers{};
  };

  /// The terms of one run, each with the weight one.
  struct ActiveTerms
  {
    ActiveTerms() = default;

    explicit ActiveTerms(const TermSettings &settings)
    {
      for (const TermDefinition &definition : term_definitions)
        if (definition.is_active(settings))
          add(definition.term, definition.kind);
    }

    void
    add(const Term term, const TermKind kind)
    {
      all[term]           = 1;
      driving[term]       = kind == TermKind::driving;
      stiff[term]         = kind == TermKind::stiff || kind == TermKind::varying_stiff;
      varying_stiff[term] = kind == TermKind::varying_stiff;
    }

    /// #stiff includes #varying_stiff.
    Terms all, driving, stiff, varying_stiff;
  };

  /// Upper estimates of the spectral radii of the linearized terms, in 1 / time.
  struct SpectralRadii
  {
    /// Of the skew-symmetric part of convection.
    double convective = 0;
    /// Of the stiff terms together.
    double stiff = 0;
    /// Of the rest of convection, which damps and is explicit.
    double upwind = 0;
  };
} // namespace DGDissipation::internal

#endif
