"""Exercises that check themselves, and practice problems."""

from asrlab.exercises.checking import check
from asrlab.exercises.practising import practice

__all__ = ["check", "practice"]
