"""The instructor's commands, which drive nbgrader. Start reading at ``commands``."""
