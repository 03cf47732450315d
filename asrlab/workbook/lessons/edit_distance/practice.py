"""Practice problems on edit distance."""

from asrlab.matching import edit
from asrlab.workbook.lessons.edit_distance import exercises
from asrlab.workbook.lessons.edit_distance.trace import edit_trace
from asrlab.workbook.ui.answers.practice import Dice, Problem, Topic, on_grid

WORDS = """
    ABLE ACTOR ALERT ALTER BAKER BEAR BEAST BLADE BLEND BOARD BRAIN BREAD BREAK CABLE CARE CHAIR
    CHART CHEAT CLEAN CLEAR COAST CRANE CREAM DANCE DEAR DREAM EARTH EAST FABLE FLAME FRAME GRAIN
    GREAT HEARD HEART HORSE LATER LEARN LEAST MEAN METAL NEAR NOISE NOTE OCEAN PAPER PEACH PHONE
    PITCH PLACE PLANE PLANT RAISE RATE REACH READ ROAST SCALE SCORE SHAPE SHARE SHORE SLATE SOUND
    SPACE SPEAK SPORT STAIR STAR STATE STEAM STONE STORE TABLE TEACH TONE TRACE TRADE TRAIN WATER
"""


def _edit(dice: Dice) -> Problem:
    words = WORDS.split()
    while True:
        source, target = dice.one_of(words), dice.one_of(words)
        result = edit.edit_distance(source, target)
        # Words that share little, or that line up letter by letter, would teach nothing.
        shifted = any(one.kind in ("insert", "delete") for one in result.edits)
        if shifted and 2 <= result.distance <= 4:
            break
    return on_grid(
        f"Fill in the grid that turns {source}, along the bottom, into {target}. Every edit costs "
        "1.",
        "What is the edit distance?",
        [],
        edit_trace(result),
        exercises.MISTAKES,
        "Start with the left column and the bottom row. Both count 0, 1, 2 and so on.",
    )


TOPICS = {"edit": Topic("edit", "edit distance", _edit)}
