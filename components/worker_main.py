"""A worker process: reads a job a line, and writes its messages. It ends when its parent does."""

import json
import logging
import os
import signal
import sys


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(15)
    # Anything that a library prints must stay out of the messages.
    orders, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr

    import scipy.stats  # noqa: F401
    import statsmodels.regression.linear_model  # noqa: F401

    import components.pages.site  # noqa: F401
    import model.statespace  # noqa: F401
    from components.context import Context
    from components.tasks import DONE, message, messages
    from components.workers import FAILED, GO, is_last
    from model.errors import check

    def say(line: bytes) -> None:
        try:
            replies.write(line)
            replies.flush()
        except OSError:
            os._exit(0)

    for job in orders:
        try:
            name, context = json.loads(job)
            for line in messages(name, check(Context, context)):
                say(line)
                if not is_last(line) and orders.readline() != GO:
                    say(DONE)
                    break
        except Exception:
            logging.exception("A task failed")
            say(message(error=FAILED))


if __name__ == "__main__":
    main()
