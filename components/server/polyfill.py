"""Dash's script for browsers of 2015, cut to the one part that today's still need.

Dash's own code runs its generators on that part. Running the rest holds up the first chart.
"""

from functools import cache
from importlib.resources import files

from flask import Blueprint, Response, request

# Any other version is sent whole.
_NAME = "polyfill@7.12.1.min.js"
_ASKED_AS = ("/dash/deps/polyfill@7.", ".12.1.min.js")
# The bundle is a table of numbered modules. This one needs no other.
_OPENS, _ENDS = "305:[function(t,n,r){", "},{}],306:["

script = Blueprint("polyfill", __name__)


@cache
def generators() -> str:
    whole = (files("dash") / "deps" / _NAME).read_text(encoding="utf-8")
    module, found, _ = whole.partition(_OPENS)[2].partition(_ENDS)
    return f"(function(n){{{module}}})();" if found else whole


@script.before_app_request
def send() -> Response | None:
    if _ASKED_AS[0] not in request.path or not request.path.endswith(_ASKED_AS[1]):
        return None
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return Response(generators(), mimetype="text/javascript", headers=headers)
