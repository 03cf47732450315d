"""What the rest of the package leans on: input checks, files, spelling, colours and compiling."""
