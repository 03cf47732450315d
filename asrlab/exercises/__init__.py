"""Exercises that check themselves."""

from asrlab.exercises.checking import check

__all__ = ["check"]
