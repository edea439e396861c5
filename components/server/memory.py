"""How the server's threads get their memory."""

import ctypes
import platform

# From glibc's malloc.h.
_M_ARENA_MAX = -8


def share_among_threads() -> None:
    """On Linux each thread has a heap of its own, and keeps a whole scenario's arrays in it.

    The threads take turns, so that heap has left the processor's cache by the next. With one heap
    for all, a reply is about a tenth quicker, and the server over 100 MB smaller.
    """
    if platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
