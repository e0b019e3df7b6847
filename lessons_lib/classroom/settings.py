"""The nbgrader settings of a course folder. Its nbgrader_config.py calls ``apply``."""

from typing import Any

from jinja2 import pass_context
from nbconvert.preprocessors import CSSHTMLHeaderPreprocessor
from nbgrader import preprocessors as steps

from lessons_lib.classroom import restoring, running, typesetting

TIMEOUT = 30


def apply(c: Any) -> None:
    """Set up nbgrader's configuration ``c``."""
    # nbgrader stops an endless loop only if both are set.
    c.Execute.timeout = c.ExecutePreprocessor.timeout = TIMEOUT
    c.Execute.shutdown_kernel = "immediate"
    c.Execute.extra_arguments = [
        "--InteractiveShell.xmode=Minimal",
        "--HistoryManager.hist_file=:memory:",
    ]
    # By default anything on stderr fails a test, even a harmless warning from NumPy.
    c.IgnorePattern.enabled, c.IgnorePattern.pattern = True, "^"
    c.Autograde.create_student = False
    c.Autograde.sanitize_preprocessors = [
        restoring.Restore,
        steps.OverwriteKernelspec,
        steps.OverwriteCells,
        steps.CheckCellMetadata,
    ]
    c.Autograde.autograde_preprocessors = [
        running.Run,
        steps.IgnorePattern,
        steps.LimitOutput,
        steps.SaveAutoGrades,
        steps.AssignLatePenalties,
        steps.CheckCellMetadata,
    ]
    # `lessons grade` writes its own pages. These settings are for nbgrader's.
    c.GenerateFeedback.preprocessors = [
        steps.GetGrades,
        steps.ClearHiddenTests,
        KeepText,
        CSSHTMLHeaderPreprocessor,
    ]
    c.HTMLExporter.filters = {"markdown2html": markdown_without_html}


class KeepText(steps.NbGraderPreprocessor):
    """Keep a student's HTML and scripts out of the feedback, which the instructor opens too."""

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> tuple[Any, Any]:
        """Return the cell with no outputs but text and pictures."""
        if cell.cell_type == "raw":
            cell.cell_type = "markdown"
        for output in cell.get("outputs", []):
            for kind in set(output.get("data", {})) - {"text/plain", "image/png"}:
                del output.data[kind]
        running.shorten_errors(cell)
        return cell, resources


@pass_context
def markdown_without_html(context: Any, source: str) -> str:
    """Return Markdown as HTML, with any HTML that it holds shown as text."""
    return typesetting.markdown(source, context.get("cell", {}).get("attachments"))
