"""The radar page and its routes."""

import ipaddress
import socket
import time
from collections.abc import Iterable
from typing import Any
from urllib.parse import urlsplit

import flask
from werkzeug.exceptions import HTTPException

from coprocessor.link import NoRobot, RobotLink
from coprocessor.pipeline import Pipeline
from coprocessor.stream import BOUNDARY, Stream
from lib.gimbal.checks import json_object
from lib.gimbal.requests import ACTIONS, check_request

HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def is_our_name(host: str, names: set[str]) -> bool:
    """Another site can point a name of its own at this machine, but not a bare address."""
    try:
        name = urlsplit(f"//{host}").hostname or ""
        return name in names or ipaddress.ip_address(name) is not None
    except ValueError:
        return False


def create_app(
    link: RobotLink, pipeline: Pipeline, stream: Stream, host_names: Iterable[str] = ()
) -> flask.Flask:
    app = flask.Flask(__name__)
    app.config["MAX_CONTENT_LENGTH"] = 1000
    started = time.time()
    machine = socket.gethostname()
    names = {name.lower() for name in ("localhost", machine, f"{machine}.local", *host_names)}

    @app.before_request
    def refuse_other_sites() -> None:
        request = flask.request
        if not is_our_name(request.host, names):
            flask.abort(403, "use this machine's address or its own name")
        own_origin = f"{request.scheme}://{request.host}"
        if request.method not in ("GET", "HEAD") and (
            request.headers.get("Origin", own_origin) != own_origin
            or request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
        ):
            flask.abort(403, "commands from another origin are refused")

    @app.after_request
    def add_headers(response: flask.Response) -> flask.Response:
        response.headers.update(HEADERS)
        return response

    @app.errorhandler(HTTPException)
    def explain(error: HTTPException) -> tuple[dict[str, Any], int]:
        return {"error": error.description}, error.code or 500

    @app.get("/")
    def page() -> flask.Response:
        return app.send_static_file("index.html")

    @app.get("/api/state")
    def state() -> dict[str, Any]:
        robot, fresh = link.state()
        result = pipeline.latest()
        return {
            "started": started,
            "robot": robot,
            "link": {"server": link.address, "fresh": fresh, "problem": link.problem},
            "camera": {
                "name": pipeline.camera_name,
                "fresh": result is not None,
                "problem": pipeline.problem,
                "fps": round(pipeline.frame_rate(), 1),
                "fov_deg": link.calibration.to_json()["fov_deg"],
                "size": result and (result.frame.width, result.frame.height),
                "tags": [
                    {
                        "id": tag.id,
                        "center": [round(value, 1) for value in tag.center],
                        "width_px": round(tag.width, 1),
                        "azimuth_deg": round(tag.azimuth, 2),
                        "distance_m": round(tag.distance, 3),
                    }
                    for tag in (result.frame.tags if result else ())
                ],
            },
        }

    @app.get("/api/frame")
    def frame() -> flask.Response:
        if not (jpeg := stream.jpeg()):
            flask.abort(503, pipeline.problem or "there is no picture from the camera")
        return flask.Response(jpeg, mimetype="image/jpeg")

    @app.get("/api/stream")
    def mjpeg() -> flask.Response:
        if not stream.seats.acquire(blocking=False):  # each viewer holds one of the web threads
            flask.abort(503, "too many viewers")
        kind = f"multipart/x-mixed-replace; boundary={BOUNDARY}"
        response = flask.Response(stream.parts(), content_type=kind)
        response.call_on_close(stream.seats.release)
        return response

    def command(action: str) -> dict[str, Any]:
        # A form on another site cannot send JSON, so this also stops browsers that omit Origin.
        if not flask.request.is_json:
            flask.abort(415, "send the values as application/json")
        try:
            values = check_request(action, json_object(flask.request.get_data() or b"{}"))
            refusal = link.request(action, values)
        except ValueError as error:
            flask.abort(400, str(error))
        except NoRobot as error:
            flask.abort(503, str(error))
        if refusal:
            flask.abort(409, refusal)
        return {"ok": True}

    for action in ACTIONS:
        app.add_url_rule(
            f"/api/{action}", action, command, methods=["POST"], defaults={"action": action}
        )
    return app
