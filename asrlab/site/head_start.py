"""Runs in each dashboard's kernel, which loads numba while the browser is loading the page."""

import threading


def _load_numba() -> None:
    import numba

    numba.njit(lambda number: number)(0)


# Voila cannot finish the page until the kernel has answered it, so that goes first.
if __name__ == "__main__":
    threading.Timer(0.3, _load_numba).start()
