#include "io/input/expression.h"

#include <deal.II/base/function_parser.h>
#include <deal.II/base/numbers.h>

#include <cctype>
#include <cmath>
#include <cstdint>

#include <iostream>
#include <memory>
#include <sstream>
#include <vector>

#include "base/errors.h"
#include "base/hash.h"
#include "base/text.h"
#include "io/input/values.h"

namespace DGDissipation::internal
{
  namespace
  {
    /// FunctionParser prints its errors on every rank before it throws them.
    class SilencedErrorStream
    {
    public:
      ~SilencedErrorStream()
      {
        std::cerr.rdbuf(original);
      }

    private:
      std::stringbuf  sink;
      std::streambuf *original = std::cerr.rdbuf(&sink);
    };

    /// muParser's own limit, which not all of its versions have.
    constexpr std::size_t max_expression_length = 20000;

    /// What stands between the parentheses, for each call of @p function.
    std::vector<std::string>
    arguments_of(const std::string &function, const std::string &expression)
    {
      const std::string text = replace_all(fold(expression), " (", "("), call = function + "(";

      std::vector<std::string> lists;
      for (auto i = text.find(call); i != std::string::npos; i = text.find(call, i + 1))
        {
          const std::size_t start = i + call.size();
          std::size_t       end   = start;
          for (int depth = 0; end < text.size() && (depth > 0 || text[end] != ')'); ++end)
            depth += (text[end] == '(') - (text[end] == ')');
          lists.push_back(text.substr(start, end - start));
        }
      return lists;
    }


    /// Products of two such numbers are exact.
    double
    leading_26_bits(const std::uint64_t bits)
    {
      return static_cast<double>(bits >> 38);
    }

    /// A random number from [0, 1) for each point. The rounding hides what a partition changes.
    double
    hash_of(const std::array<double, 3> &x)
    {
      const double  unit  = std::exp2(std::logb(1.1 * std::hypot(x[0], x[1], x[2]) + 1e-300) - 24);
      std::uint64_t state = 0;
      for (const double coordinate : x)
        state = mix(state, std::round(coordinate / unit) * unit + 0.);
      return std::ldexp(leading_26_bits(state), -26);
    }

    /**
     * The parsers' own generators depend on their version and on the order of the points. So each
     * call becomes a permutation of hash_of() the point, which the variable R holds.
     */
    std::string
    with_own_random_numbers(const std::string &expression, const unsigned int stream)
    {
      std::string  text    = replace_all(fold(expression), " (", "(");
      unsigned int n_calls = 0;
      for (const std::string function : {"rand_seed", "rand", "rnd"})
        for (const std::string &argument : arguments_of(function, text))
          {
            if (function != "rand_seed" && !trim(argument).empty())
              throw InputError(function + "() takes no argument. Write rand_seed for a seed.");
            if (argument.find_first_of("xyz(") != std::string::npos)
              throw InputError("the seed of rand_seed must be a plain number.");

            const std::uint64_t key  = function == "rand_seed" ?
                                         mix(0, parse_expression(argument, 0)({})) :
                                         mix(mix(1, stream), ++n_calls);
            const std::string   line = "R*" + to_text(leading_26_bits(key | 1ULL << 38)) + "+" +
                                     to_text(std::ldexp(leading_26_bits(mix(key, 0)), -26));
            const std::string call = std::string(function).append("(").append(argument).append(")");
            if (const auto place = text.find(call); place != std::string::npos)
              text.replace(place, call.size(), replace_all("(_-floor(_))", "_", line));
          }
      return text;
    }


    /// muParser takes "0,5" for a list whose last item counts, and "y = 0" for an assignment.
    void
    refuse_misleading_syntax(std::string text)
    {
      if (split(text, ',').size() > 1)
        throw InputError(
          "the comma in " + quote(text) +
          " is ambiguous. Write a decimal point in a number, and a semicolon between components.");
      for (const char *const comparison : {"==", "<=", ">=", "!="})
        text = replace_all(text, comparison, "");
      if (text.find('=') != std::string::npos)
        throw InputError("an expression cannot assign. Write == to compare.");
    }

    /// The parser wants three names. Those in capitals cannot occur in the folded text.
    std::string
    coordinate_names(const unsigned int n)
    {
      return std::array<const char *, 4>{{"X,Y,Z", "x,Y,Z", "x,y,Z", "x,y,z"}}.at(n);
    }

    /// The fourth of the @p variables is the parser's time: t, or the R of the random numbers.
    std::shared_ptr<dealii::FunctionParser<3>>
    compile(const std::string &text, const std::string &variables, const unsigned int stream = 0)
    {
      if (fold(text).size() > max_expression_length)
        throw InputError("an expression may have up to " + std::to_string(max_expression_length) +
                         " characters.");
      refuse_misleading_syntax(text);
      const std::string formula =
        is_random(text) ? with_own_random_numbers(text, stream) : fold(text);


      auto parser = std::make_shared<dealii::FunctionParser<3>>();
      try
        {
          const SilencedErrorStream silence;
          parser->initialize(
            variables, std::vector<std::string>{formula}, {{"pi", dealii::numbers::PI}}, true);
          parser->value({});
        }
      catch (const dealii::ExceptionBase &error)
        {
          std::ostringstream info;
          error.print_info(info);
          const std::string cause = info.str();
          const std::string lead  = "said:";
          const auto        start = cause.find(lead);
          throw InputError(
            quote(text) + " is not a valid expression: " +
            trim(start == std::string::npos ? cause : cause.substr(start + lead.size())) +
            decimal_comma_hint(text));
        }
      return parser;
    }
  } // namespace


  Expression
  parse_expression(const std::string &text,
                   const unsigned int n_coordinates,
                   const unsigned int stream)
  {
    if (n_coordinates == 0 && (mentions(text, "rand") || mentions(text, "rnd")))
      throw InputError("rand() needs a position. For one random number, write rand_seed.");
    return [parser     = compile(text, coordinate_names(n_coordinates) + ",R", stream),
            needs_hash = is_random(text)](const std::array<double, 3> &x) {
      if (needs_hash)
        parser->set_time(hash_of(x));
      return parser->value({x[0], x[1], x[2]});
    };
  }


  std::function<double(const std::array<double, 3> &, double)>
  parse_unsteady_expression(const std::string &text, const unsigned int n_coordinates)
  {
    if (is_random(text))
      throw InputError(
        "a force cannot have random numbers, and neither can the velocity of a boundary.");
    const auto parser = compile(text, coordinate_names(n_coordinates) + ",t");

    // Neighboring points mostly differ in a coordinate that the expression does not have.
    const std::array<bool, 4> has{
      {mentions(text, "x"), mentions(text, "y"), mentions(text, "z"), mentions(text, "t")}};
    return [parser, has, last = std::optional<std::array<double, 4>>(), value = 0.](
             const std::array<double, 3> &x, const double t) mutable {
      const std::array<double, 4> now{
        {has[0] ? x[0] : 0, has[1] ? x[1] : 0, has[2] ? x[2] : 0, has[3] ? t : 0}};
      if (last != now)
        {
          last = now;
          parser->set_time(t);
          value = parser->value({x[0], x[1], x[2]});
        }
      return value;
    };
  }


  std::function<double(double)>
  parse_function_of_k(const std::string &text)
  {
    if (is_random(text))
      throw InputError(
        "a spectrum cannot have random numbers. Its phases come from Flow/Random seed.");
    return [parser = compile(text, "k,Y,Z,R")](const double k) {
      return parser->value({k, 0, 0});
    };
  }


  bool
  mentions(const std::string &text, const std::string &name)
  {
    const std::string padded  = " " + fold(text) + " ";
    const auto        is_part = [](const unsigned char c) {
      return std::isalnum(c) != 0 || c == '_';
    };
    for (auto i = padded.find(name); i != std::string::npos; i = padded.find(name, i + 1))
      if (!is_part(padded[i - 1]) && !is_part(padded[i + name.size()]))
        return true;
    return false;
  }


  bool
  is_random(const std::string &text)
  {
    return mentions(text, "rand") || mentions(text, "rand_seed") || mentions(text, "rnd");
  }


  std::optional<std::array<double, 3>>
  find_pole(const Expression &expression, const unsigned int dim, const MeshSettings &mesh)
  {
    constexpr unsigned int n = 9;
    for (unsigned int i = 0; i < (dim == 2 ? n * n : n * n * n) && mesh.file.empty(); ++i)
      {
        std::array<double, 3> x{};
        for (unsigned int d = 0, rest = i; d < dim; ++d, rest /= n)
          x[d] = mesh.origin[d] + mesh.lengths[d] * (rest % n) / (n - 1);
        x = mesh.in_domain(x);
        if (std::isfinite(x[0] + x[1] + x[2]) && std::isinf(expression(x)))
          return x;
      }
    return std::nullopt;
  }


  bool
  may_hide_decimal_comma(const std::string &text)
  {
    for (const char *const function : {"min", "max", "sum", "avg"})
      for (const auto &list : arguments_of(function, text))
        if (n_commas_between_digits(list) > 0 && split(list, ',').size() > 2)
          return true;
    return false;
  }
} // namespace DGDissipation::internal
