"""The value of an entry that is an expression, such as 2*pi."""
import ast
import math
import operator
from collections.abc import Callable

OPERATORS: dict[type, Callable[..., float]] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: math.pow, ast.USub: operator.neg, ast.UAdd: operator.pos}


def evaluate(node: ast.expr) -> float:
    if isinstance(node, ast.BinOp):
        return OPERATORS[type(node.op)](evaluate(node.left), evaluate(node.right))
    if isinstance(node, ast.UnaryOp):
        return OPERATORS[type(node.op)](evaluate(node.operand))
    if isinstance(node, ast.Call):
        return float(getattr(math, ast.unparse(node.func))(*map(evaluate, node.args)))
    text = ast.unparse(node)
    return math.pi if text == "pi" else float(text)


def number_of(text: str) -> float:
    """Knows arithmetic, pi and the functions of `math`. Raises ValueError for anything else."""
    try:
        return float(text)
    except ValueError:
        source = text.strip().lower().replace("^", "**")
    try:
        return evaluate(ast.parse(source, mode="eval").body)
    except (ArithmeticError, AttributeError, KeyError, SyntaxError, TypeError) as error:
        raise ValueError(f"cannot evaluate {text}") from error
