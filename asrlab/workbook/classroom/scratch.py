"""What a marking kernel does first. It is apart, so that the kernel need import nothing more."""

import os
import shutil


def work_on_a_copy(folder: str) -> None:
    """The copy comes after the kernel's start, so no file in it can stand in for a module."""
    os.chdir(shutil.copytree(folder, "work"))
