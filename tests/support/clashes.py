"""A student who has used every name that an assignment's tests use, for something else."""

import ast
import builtins
import re

from nbgrader import utils

from lessons_lib.classroom import running, scopes


def asked_for(cell):
    """Return the names that an editable cell asks the student to define."""
    if listed := re.match(r"# Set (.*)\.", cell.source):
        return set(re.split(", | and ", listed[1]))
    blanks = re.sub(r"(?s)### BEGIN SOLUTION.*?### END SOLUTION", "", cell.source)
    return (
        set(re.findall(r"(?m)^(?:def )?(\w+)(?:\(| = )", blanks)) if cell.id != "setup" else set()
    )


def check_every_name(model):
    """Run an assignment's locked cells as the grader does, and fail if a name clashes."""
    cells = [cell for cell in model.cells if cell.cell_type == "code"]
    trees = [ast.parse(cell.source) for cell in cells if utils.is_locked(cell)]
    used = {node.id for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Name)}
    assert len(used) > 50 and used & set(dir(builtins))
    # The right answers are worked out in a namespace that keeps NumPy and the builtins.
    right, student, answers = {"__name__": "__main__"}, {}, set()
    scope = scopes.Scope(student, running.locked_cells(model, model))
    for cell in cells:
        is_test = utils.is_grade(cell)
        if utils.is_solution(cell) or cell.id == "student":
            exec(cell.source, right)
            answers |= asked_for(cell)
            student |= {name: right[name] for name in asked_for(cell)}
        elif utils.is_locked(cell):
            student |= {name: object() for name in used | set(dir(builtins)) if name not in answers}
            before = dict(student)
            scope.run(cell.metadata.nbgrader.grade_id)
            if is_test:
                assert all(student[name] is value for name, value in before.items()), cell.id
            else:
                exec(cell.source, right)
    assert 6 <= len(answers) <= 16
