#include <dg_dissipation/dissipation/form_check.h>

#include <deal.II/lac/householder.h>

#include <numeric>
#include <random>
#include <set>

#include "base/caller_elements.h"
#include "base/collective.h"
#include "base/text.h"
#include "dissipation/back_end.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// More fields than a form has terms, so that a fit can fail.
    constexpr unsigned int n_rough_fields = 8;
    constexpr double       agreement      = 1e-10;

    /// Random velocities, with zeros in all other components.
    template <int dim>
    class RoughFields
    {
    public:
      RoughFields(const dealii::DoFHandler<dim>           &dof_handler,
                  const dealii::ComponentMask             &mask,
                  const dealii::AffineConstraints<double> &constraints)
        : field(dof_handler.locally_owned_dofs(),
                sources_of(constraints),
                compatibility::communicator(dof_handler))
        , constraints(constraints)
        , other_entries(find_other_entries(dof_handler, mask))
      {}

      /// Collective. The owned entries of a field. The constrained ones have their values if asked
      /// for.
      std::vector<double>
      entries(const unsigned int number, const bool with_constrained)
      {
        const MPI_Comm communicator = field.values.get_mpi_communicator();
        std::mt19937   engine(
          n_rough_fields *
            (is_serial(communicator) ? 0 : dealii::Utilities::MPI::this_mpi_process(communicator)) +
          number);
        std::uniform_real_distribution<double> uniform(-1, 1);
        field.values.zero_out_ghost_values();
        std::generate(field.values.begin(), field.values.end(), [&] { return uniform(engine); });
        for (const unsigned int i : other_entries)
          field.values.local_element(i) = 0;
        field.values.update_ghost_values();

        std::vector<double> values(field.values.begin(), field.values.end());
        for (const auto &line : constraints.get_lines())
          if (field.owned.is_element(line.index))
            {
              double &value = values[field.local_index(line.index)] = 0;
              for (const auto &[source, weight] : line.entries)
                value += with_constrained ?
                           weight * field.values.local_element(field.local_index(source)) :
                           0;
            }
        return values;
      }

      /// Collective. u.(Au - b) + u.b for each field.
      std::vector<double>
      energies(const VectorWriter &argument, const std::function<VectorReader()> &apply)
      {
        const auto image_of = [&](const std::vector<double> &values) {
          field.values.zero_out_ghost_values();
          std::copy(values.begin(), values.end(), field.values.begin());
          field.write(argument);
          field.read(apply());
          return std::vector<double>(field.values.begin(), field.values.end());
        };
        const std::vector<double> at_rest = image_of(std::vector<double>(field.owned.n_elements()));

        std::vector<double> sums(n_rough_fields);
        for (unsigned int n = 0; n < n_rough_fields; ++n)
          {
            const std::vector<double> image = image_of(entries(n, true)), u = entries(n, false);
            for (std::size_t i = 0; i < u.size(); ++i)
              sums[n] += u[i] == 0 ? 0 : u[i] * (image[i] - at_rest[i]);
          }
        return summed_over_ranks(sums, field.values.get_mpi_communicator());
      }

    private:
      static std::vector<dealii::types::global_dof_index>
      sources_of(const dealii::AffineConstraints<double> &constraints)
      {
        std::vector<dealii::types::global_dof_index> sources;
        for (const auto &line : constraints.get_lines())
          for (const auto &entry : line.entries)
            sources.push_back(entry.first);
        return sources;
      }

      GhostedField                             field;
      const dealii::AffineConstraints<double> &constraints;
      const std::vector<unsigned int>          other_entries;
    };

    /// The terms of a form for each field. They sum to its total.
    struct TermValues
    {
      static constexpr std::array<const char *, 6> names{{"the viscosity",
                                                          "the consistency terms on inner faces",
                                                          "the consistency terms on the boundary",
                                                          "the penalty on inner faces",
                                                          "the penalty on the boundary",
                                                          "the wall stress"}};

      double
      total(const unsigned int field) const
      {
        return std::accumulate(values[field].begin(), values[field].end(), 0.);
      }

      std::array<std::array<double, names.size()>, n_rough_fields> values{};
      bool                                                         has_negative_cells = false;
    };

    template <int dim>
    TermValues
    evaluate_terms(BackEnd<dim> &back_end, RoughFields<dim> &fields)
    {
      TermValues         terms;
      const SchemeTraits traits = traits_of(back_end.form.scheme);
      for (unsigned int n = 0; n < n_rough_fields; ++n)
        {
          const std::vector<double> values = fields.entries(n, true);
          back_end.import([&](const dealii::IndexSet &, double *) { return values.data(); });
          const FullSplit s        = back_end.split({});
          terms.has_negative_cells = terms.has_negative_cells || s.n_negative_cells > 0;
          if (traits.lifting == SchemeTraits::Lifting::own_by_face)
            terms.values[n] = {{s.physical, 0, 0, s.numerical, 0, s.wall}};
          else if (traits.has_own_lifting())
            terms.values[n] = {{s.physical, 0, 0, s.penalty[0], s.penalty[1], s.wall}};
          else
            terms.values[n] = {{s.physical_broken,
                                s.consistency[0],
                                s.consistency[1],
                                s.penalty[0],
                                s.penalty[1],
                                s.wall}};
        }
      return terms;
    }

    /// The factors on the terms that give the @p energies, as phrases. Nothing if there are no such
    /// factors.
    std::optional<std::vector<std::string>>
    fit_factors(const TermValues &terms, const std::vector<double> &energies)
    {
      std::vector<unsigned int> used;
      for (unsigned int t = 0; t < TermValues::names.size(); ++t)
        if (std::abs(terms.values[0][t]) > 1e-14 * std::abs(terms.total(0)))
          used.push_back(t);
      if (used.empty())
        return std::nullopt;

      dealii::FullMatrix<double> matrix(n_rough_fields, used.size());
      for (unsigned int n = 0; n < n_rough_fields; ++n)
        for (unsigned int j = 0; j < used.size(); ++j)
          matrix(n, j) = terms.values[n][used[j]] / terms.values[0][used[j]];
      const dealii::Vector<double> wanted(energies.begin(), energies.end());
      dealii::Vector<double>       parts(used.size());
      if (!(dealii::Householder<double>(matrix).least_squares(parts, wanted) <
            agreement * wanted.l2_norm()))
        return std::nullopt;

      // The viscosity is a factor on all terms but the wall stress.
      std::array<std::string, TermValues::names.size()> factors;
      const double on_viscosity = used[0] == 0 ? parts[0] / terms.values[0][0] : 1;
      for (unsigned int j = 0; j < used.size(); ++j)
        {
          const bool   is_relative = used[j] > 0 && used[j] + 1 < factors.size();
          const double factor =
            parts[j] / terms.values[0][used[j]] / (is_relative ? on_viscosity : 1);
          factors[used[j]] = to_text(std::abs(factor) < 1e-6 ? 0 : factor, 6);
        }

      // A term with one factor inside and on the boundary is named once.
      std::vector<std::string> phrases;
      for (unsigned int t = 0; t < factors.size(); ++t)
        {
          std::string name = TermValues::names[t];
          if (const std::size_t place = name.find(" on inner faces");
              place != std::string::npos &&
              (factors[t + 1].empty() || factors[t + 1] == factors[t]))
            {
              name.erase(place);
              factors[t + 1].clear();
            }
          if (!factors[t].empty() && factors[t] != "1")
            phrases.push_back(factors[t] + " times " + name);
        }
      return phrases;
    }

    /// Forms that differ from @p form in one choice, each with a phrase for that.
    template <int dim>
    std::vector<std::pair<std::string, ViscousForm<dim>>>
    variants_of(const ViscousForm<dim> &form, const unsigned int degree)
    {
      std::vector<std::pair<std::string, ViscousForm<dim>>> variants;
      const auto add = [&](const std::string &phrase) -> ViscousForm<dim> & {
        return variants.emplace_back(phrase, form).second;
      };
      for (const unsigned int n :
           std::set<unsigned int>{degree + 1, degree + 2, degree * 3 / 2 + 1})
        for (const QuadratureFamily family :
             {QuadratureFamily::gauss, QuadratureFamily::gauss_lobatto})
          {
            ViscousForm<dim> &variant =
              add(std::string("QuadratureFamily::") +
                  (family == QuadratureFamily::gauss ? "gauss" : "gauss_lobatto") +
                  " and n_q_points_1d = " + std::to_string(n));
            variant.quadrature    = family;
            variant.n_q_points_1d = n == degree + 1 ? 0 : n;
          }
      add("Stress::gradient").stress           = Stress::gradient;
      add("Stress::symmetric").stress          = Stress::symmetric;
      add("Stress::deviatoric").stress         = Stress::deviatoric;
      add("PenaltyOverH{1}").penalty           = PenaltyOverH{1};
      add("InverseJacobianPenalty{1}").penalty = InverseJacobianPenalty{1};
      add("ConstantPenalty{1}").penalty        = ConstantPenalty{1};
      add("Scheme::sip").scheme                = Scheme::sip;
      add(form.normal_penalty_factor == 1 ? "normal_penalty_factor = 2" :
                                            "normal_penalty_factor = 1")
        .normal_penalty_factor = form.normal_penalty_factor == 1 ? 2 : 1;
      if (form.variable_viscosity)
        {
          add("FaceViscosity::own").face_viscosity        = FaceViscosity::own;
          add("FaceViscosity::harmonic").face_viscosity   = FaceViscosity::harmonic;
          add("FaceViscosity::arithmetic").face_viscosity = FaceViscosity::arithmetic;
        }
      for (const auto &[id, given] : form.boundaries)
        for (const auto &[type, name] : {std::pair(BoundaryType::dirichlet, "dirichlet"),
                                         {BoundaryType::free_slip, "free_slip"},
                                         {BoundaryType::neumann, "neumann"}})
          if (type != given)
            add(std::string("BoundaryType::") + name + " for id " + std::to_string(id))
              .boundaries[id] = type;
      return variants;
    }
  } // namespace


  template <int dim>
  FormCheck
  check_form(const Mappings<dim>                     &mappings,
             const dealii::DoFHandler<dim>           &dof_handler,
             const ViscousForm<dim>                  &form,
             const VectorWriter                      &argument,
             const std::function<VectorReader()>     &apply,
             const dealii::AffineConstraints<double> &constraints)
  {
    if (form.conserved || form.scheme == Scheme::hdg)
      throw InputError(
        "check_form() needs an operator that is linear in the velocity, and so supports neither "
        "ConservedVariables nor Scheme::hdg. EnergyBudget gives the remainder of the first.");
    ViscousForm<dim> linear = form;
    linear.dirichlet_values.clear();
    auto back_end = make_back_end(mappings, dof_handler, linear, LiftingSpace::gradient);

    RoughFields<dim>          fields(dof_handler, form.components, constraints);
    const std::vector<double> energies = fields.energies(argument, apply);
    if (!std::isfinite(std::accumulate(energies.begin(), energies.end(), 0.)))
      throw InputError("The result of the operator is not finite.");
    const TermValues terms = evaluate_terms(*back_end, fields);

    FormCheck check{true, terms.total(0) / energies[0] - 1, "The form agrees with the operator."};
    for (unsigned int n = 0; n < n_rough_fields; ++n)
      check.agrees =
        check.agrees && std::abs(terms.total(n) - energies[n]) <= agreement * std::abs(energies[n]);
    if (check.agrees && terms.has_negative_cells)
      check.message +=
        " But its penalty is not safe: the numerical part is negative on some cells.";
    if (check.agrees)
      return check;

    std::optional<std::vector<std::string>> changes = fit_factors(terms, energies);
    const unsigned int                      degree =
      find_velocity(dof_handler.get_fe(find_elements_in_use(dof_handler).back()), form.components)
        .base->degree;
    for (const auto &[phrase, variant] : variants_of(linear, degree))
      {
        if (changes)
          break;
        try
          {
            back_end.reset();
            back_end = make_back_end(mappings, dof_handler, variant, LiftingSpace::gradient);
          }
        catch (const InputError &)
          {
            continue;
          }
        changes = fit_factors(evaluate_terms(*back_end, fields), energies);
        if (changes)
          changes->insert(changes->begin(), phrase);
      }

    check.message = "On a rough field, the form gives " + to_text(terms.total(0), 6) +
                    " and the operator " + to_text(energies[0], 6) + ". ";
    if (changes && changes->empty())
      check.message += "Each term agrees to six digits. The operator may work in single precision.";
    else if (changes)
      check.message += "They agree if the form has " + join(*changes, ", and ") + ".";
    else
      check.message += "No factors on its terms explain that, with or without one other choice of "
                       "the quadrature, the stress, the penalty or a boundary type.";
    return check;
  }


  template FormCheck
  check_form(const Mappings<1> &,
             const dealii::DoFHandler<1> &,
             const ViscousForm<1> &,
             const VectorWriter &,
             const std::function<VectorReader()> &,
             const dealii::AffineConstraints<double> &);
  template FormCheck
  check_form(const Mappings<2> &,
             const dealii::DoFHandler<2> &,
             const ViscousForm<2> &,
             const VectorWriter &,
             const std::function<VectorReader()> &,
             const dealii::AffineConstraints<double> &);
  template FormCheck
  check_form(const Mappings<3> &,
             const dealii::DoFHandler<3> &,
             const ViscousForm<3> &,
             const VectorWriter &,
             const std::function<VectorReader()> &,
             const dealii::AffineConstraints<double> &);
} // namespace DGDissipation::internal
