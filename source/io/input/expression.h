#ifndef dg_dissipation_io_input_expression_h
#define dg_dissipation_io_input_expression_h

#include <array>
#include <functional>
#include <string>

namespace DGDissipation::internal
{
  /// A function of x, y and z. It ignores the coordinates that it does not have.
  using Expression = std::function<double(const std::array<double, 3> &)>;

  /**
   * Compiles an expression in pi and the first @p n_coordinates of x, y and z, with the functions
   * of deal.II's FunctionParser and in any letter case. Throws InputError with the cause.
   */
  Expression
  parse_expression(const std::string &text, unsigned int n_coordinates);

  /**
   * Whether a valid expression may have a decimal comma, as min(x, 0,5). Only the functions that
   * take any number of arguments let one pass.
   */
  bool
  may_hide_decimal_comma(const std::string &text);
} // namespace DGDissipation::internal

#endif
