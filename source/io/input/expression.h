#ifndef dg_dissipation_io_input_expression_h
#define dg_dissipation_io_input_expression_h

#include <array>
#include <functional>
#include <optional>
#include <string>

#include "grid/mesh_settings.h"

namespace DGDissipation::internal
{
  /// A function of x, y and z. It ignores the coordinates that it does not have.
  using Expression = std::function<double(const std::array<double, 3> &)>;

  /**
   * Compiles an expression in pi and the first @p n_coordinates of x, y and z, with the functions
   * of deal.II's FunctionParser and in any letter case. Throws InputError with the cause.
   *
   * rand_seed(n) depends on n and the point alone. Each rand() has a seed of its own, from its
   * place in the text and the @p stream.
   */
  Expression
  parse_expression(const std::string &text, unsigned int n_coordinates, unsigned int stream = 0);

  /// The same in t, too. It cannot have random numbers.
  std::function<double(const std::array<double, 3> &, double)>
  parse_unsteady_expression(const std::string &text, unsigned int n_coordinates);

  /// The same in the wave number k alone.
  std::function<double(double)>
  parse_function_of_k(const std::string &text);

  /// Whether a valid expression has a variable or function of this name.
  bool
  mentions(const std::string &text, const std::string &name);

  bool
  is_random(const std::string &text);

  /**
   * A point of a box where the expression is infinite, and none for a mesh file. Quadrature points
   * miss a pole on a face, as that of 1/x, so this probes a lattice. 0/0 passes, since sin(x)/x is
   * a fine field.
   */
  std::optional<std::array<double, 3>>
  find_pole(const Expression &expression, unsigned int dim, const MeshSettings &mesh);


  /**
   * Whether a valid expression may have a decimal comma, as min(x, 0,5). Only the functions that
   * take any number of arguments let one pass.
   */
  bool
  may_hide_decimal_comma(const std::string &text);
} // namespace DGDissipation::internal

#endif
