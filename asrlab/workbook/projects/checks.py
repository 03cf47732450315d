"""The widgets that show what is right so far: one task, or the diagram of them all."""

from pathlib import Path
from weakref import WeakSet

from asrlab.workbook.projects.assembly import Assembly, assemble, tally
from asrlab.workbook.projects.tasks import PROJECTS, TASKS
from asrlab.workbook.ui.answers.checking import TONES
from asrlab.workbook.ui.panel import Json, Panel, Request, View, blocks, controls

TITLES = ("1. Front end", "2. Templates", "3. HMMs", "4. Connected words")
AGAIN = controls.button("again", "Check again")

_diagrams: WeakSet[Panel] = WeakSet()


def task_panel(name: str, path: Path) -> Panel:
    def draw(_: Json) -> View:
        verdict = assemble(path).verdicts[name]
        for one in _diagrams:
            one.handle("draw", Request(one.opening[1], [], print))
        said = blocks.note(verdict.text, TONES[verdict.right])
        return View(verdict.text, [said, *verdict.blocks, blocks.hints(TASKS[name].hints)])

    return Panel(f"Task: {name}", f"Write it in {path.name}, save, and check.", [AGAIN], draw)


def _stages(flow: str, assembly: Assembly) -> list[list[Json]]:
    def part(name: str) -> Json:
        verdict = assembly.verdicts.get(name)
        return {"name": name, "state": TONES[verdict.right] if verdict else "input"}

    return [[part(name) for name in stage.split()] for stage in flow.split(">")]


def diagram_panel(path: Path) -> Panel:
    def draw(_: Json) -> View:
        assembly = assemble(path)
        lanes = [
            {"title": title, "stages": _stages(project.FLOW, assembly)}
            for title, project in zip(TITLES, PROJECTS, strict=True)
        ]
        return View(tally(assembly), [{"kind": "parts", "lanes": lanes, "tally": tally(assembly)}])

    panel = Panel("Your recognizer", "A part is yours once its check passes.", [AGAIN], draw)
    _diagrams.add(panel)
    return panel
