#include "io/input/expression.h"

#include <deal.II/base/function_parser.h>
#include <deal.II/base/numbers.h>

#include <iostream>
#include <memory>
#include <sstream>

#include "base/errors.h"
#include "io/text.h"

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

    /// muParser takes "0,5" for a list whose last item counts, and "y = 0" for an assignment.
    void
    refuse_misleading_syntax(std::string text)
    {
      if (split(text, ',').size() > 1)
        throw InputError(
          "the comma in " + quote(text) +
          " is ambiguous. Write a decimal point in a number, and a semicolon between components.");
      for (const char *const comparison : {"==", "<=", ">=", "!="})
        text = replace_all(std::move(text), comparison, "");
      if (text.find('=') != std::string::npos)
        throw InputError("an expression cannot assign. Write == to compare.");
    }
  } // namespace


  Expression
  parse_expression(const std::string &text, const unsigned int n_coordinates)
  {
    refuse_misleading_syntax(text);

    // The parser wants three names. Those in capitals cannot occur in the folded text.
    const std::array<const char *, 4> coordinates{{"X,Y,Z", "x,Y,Z", "x,y,Z", "x,y,z"}};

    const auto parser = std::make_shared<dealii::FunctionParser<3>>();
    try
      {
        const SilencedErrorStream silence;
        parser->initialize(coordinates.at(n_coordinates),
                           std::vector<std::string>{fold(text)},
                           {{"pi", dealii::numbers::PI}});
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
          trim(start == std::string::npos ? cause : cause.substr(start + lead.size())));
      }

    return [parser](const std::array<double, 3> &x) {
      return parser->value({x[0], x[1], x[2]});
    };
  }
} // namespace DGDissipation::internal
