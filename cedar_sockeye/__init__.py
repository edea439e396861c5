"""The command line. `cli.main` is its entry point."""

import sys
from pathlib import Path

# A wheel keeps app.py and its four folders under _app, out of site-packages itself.
_PACKED = Path(__file__).resolve().parent / "_app"
_ROOT = str(_PACKED if (_PACKED / "model").is_dir() else _PACKED.parent.parent)
if _ROOT not in sys.path[:1]:
    sys.path.insert(0, _ROOT)
