// Prints the smallest safe penalties on a periodic box, from eigenvalues.

#include <charconv>
#include <cstdio>
#include <iostream>
#include <sstream>

#include "thresholds.h"

namespace
{
  using DGDissipation::LiftingSpace;
  using DGDissipation::Scheme;

  const char *const usage =
    R"(Usage: minimal_penalty [OPTION VALUE]...
Prints the smallest penalty lambda on a periodic mesh of cubes, from eigenvalues.

  --degree K[,K]...                  of Q_k for sip, of RT_[k] for hdiv-hdg (default 4)
  --scheme sip|hdiv-hdg              (default both)
  --lifting gradient|tensor-product  (default both)
  --cells N                          per axis (default 2, the worst case)
  --dimension 2|3                    (default 2)

Columns:
  trace      the largest (p(0)^2 + p(1)^2) / |p|^2 on (0,1) for degree k
  numerical  from here on, the numerical dissipation is non-negative
  stable     from here on, a_h(u,u) is non-negative
  div-free   the same for discretely divergence-free fields only
)";

  struct Options
  {
    std::vector<unsigned int>                         degrees  = {4};
    std::vector<std::pair<std::string, Scheme>>       schemes  = {{"sip", Scheme::sip},
                                                                  {"hdiv-hdg", Scheme::hdiv_hdg}};
    std::vector<std::pair<std::string, LiftingSpace>> liftings = {
      {"gradient", LiftingSpace::gradient}, {"tensor-product", LiftingSpace::tensor_product}};
    unsigned int n_cells   = 2;
    unsigned int dimension = 2;
  };

  unsigned int
  parse_number(const std::string &option,
               const std::string &text,
               const unsigned int lowest,
               const unsigned int highest)
  {
    unsigned int value = 0;
    const char  *end   = text.data() + text.size();
    if (std::from_chars(text.data(), end, value).ptr != end || value < lowest || value > highest)
      throw std::invalid_argument(option + " takes a whole number from " + std::to_string(lowest) +
                                  " to " + std::to_string(highest) + ", not '" + text + "'.");
    return value;
  }

  template <typename Choices>
  void
  choose(Choices &choices, const std::string &option, const std::string &name)
  {
    for (const auto &choice : choices)
      if (choice.first == name)
        {
          choices = Choices{choice};
          return;
        }
    throw std::invalid_argument(option + " takes " + choices.front().first + " or " +
                                choices.back().first + ", not '" + name + "'.");
  }

  Options
  parse_options(const std::vector<std::string> &arguments)
  {
    Options options;
    for (auto next = arguments.begin(); next != arguments.end(); next += 2)
      {
        const std::string &option = *next;
        const std::string  value  = next + 1 != arguments.end() ? next[1] : "";
        if (std::find(arguments.begin(), next, option) != next)
          throw std::invalid_argument(option + " is given twice.");

        if (option == "--degree")
          {
            options.degrees.clear();
            std::istringstream list(value + ",");
            for (std::string item; std::getline(list, item, ',');)
              options.degrees.push_back(parse_number(option, item, 1, 16));
          }
        else if (option == "--scheme")
          choose(options.schemes, option, value);
        else if (option == "--lifting")
          choose(options.liftings, option, value);
        else if (option == "--cells")
          options.n_cells = parse_number(option, value, 1, 64);
        else if (option == "--dimension")
          options.dimension = parse_number(option, value, 2, 3);
        else
          throw std::invalid_argument("Unknown option '" + option + "'. See --help.");
      }

    if (options.dimension == 3 &&
        *std::max_element(options.degrees.begin(), options.degrees.end()) > 8)
      throw std::invalid_argument("The dense eigenvalue problems limit --degree to 8 in 3D.");
    return options;
  }

  void
  print_table(const Options &options)
  {
    std::puts("scheme    lifting         degree      trace  numerical     stable   div-free");
    for (const auto &[scheme_name, scheme] : options.schemes)
      for (const auto &[lifting_name, lifting] : options.liftings)
        for (const unsigned int degree : options.degrees)
          {
            const auto thresholds = MinimalPenalty::compute_thresholds(
              scheme, lifting, degree, options.dimension, options.n_cells);
            std::printf("%-9s %-15s %6u %10.5f %10.5f %10.5f %10.5f\n",
                        scheme_name.c_str(),
                        lifting_name.c_str(),
                        degree,
                        MinimalPenalty::trace_constant(degree),
                        thresholds.numerical_part,
                        thresholds.stability,
                        thresholds.divergence_free);
            std::fflush(stdout);
          }
  }
} // namespace

int
main(int argc, char **argv)
{
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  try
    {
      if (std::find(arguments.begin(), arguments.end(), "--help") != arguments.end())
        std::cout << usage;
      else
        print_table(parse_options(arguments));
      return 0;
    }
  catch (const std::exception &error)
    {
      std::cerr << "minimal_penalty: " << error.what() << '\n';
      return dynamic_cast<const std::invalid_argument *>(&error) != nullptr ? 2 : 1;
    }
}
