"""The tasks of the four projects, each with the library's part that stands in for it."""

from asrlab.workbook.projects.tasks import connected_words, front_end, hmms, templates

PROJECTS = (front_end, templates, hmms, connected_words)
TASKS = {task.library.__name__: task for project in PROJECTS for task in project.TASKS}
