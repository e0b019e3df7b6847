"""Runs code as a notebook runs a cell: for exercises, solutions and the tests of an assignment."""

import ast


def execute(statements: list[ast.stmt], variables: dict[str, object], file: str) -> object:
    """Run the statements, and return the value of the last if it is an expression."""
    last = statements[-1] if statements else None
    if not isinstance(last, ast.Expr):
        exec(compile(ast.Module(statements, []), file, "exec"), variables)
        return None
    exec(compile(ast.Module(statements[:-1], []), file, "exec"), variables)
    return eval(compile(ast.Expression(last.value), file, "eval"), variables)
