"""The HTTP application. Its handlers are coroutines, so that they run on the exchange's own loop and thread."""

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from gateway.admin import page
from gateway.admin.guard import Guard
from gateway.admin.metrics import metrics_registry
from gateway.admin.routes import (
    books,
    clock,
    console_orders,
    counterparties,
    depth,
    market,
    orders,
    recent,
    reset,
    sessions,
    stats,
    venues,
)
from gateway.admin.timing import ServerTiming
from gateway.build import COMPILED, version
from gateway.server.acceptor import Acceptor
from gateway.text import printable


def build_app(acceptor: Acceptor) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(title="fixpit", version=version(), docs_url=None, redoc_url=None)
    app.state.acceptor = acceptor
    app.add_middleware(Guard, config=acceptor.core.config)
    app.add_middleware(ServerTiming)
    app.add_exception_handler(RequestValidationError, _explain_mistakes)
    controls = (market, reset, clock, venues, sessions, counterparties, console_orders)
    for subject in (*controls, books, depth, orders, recent, stats):
        app.include_router(subject.router, prefix="/api/v1")
    app.include_router(page.router)
    registry = metrics_registry(acceptor.board)

    @app.get("/healthz", tags=["service"])
    async def health() -> dict[str, str | bool]:
        return {"status": "ok", "version": version(), "compiled": COMPILED}

    @app.get("/metrics", tags=["service"], response_class=Response)
    async def metrics() -> Response:
        return Response(generate_latest(registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    return app


async def _explain_mistakes(_request: Request, error: Exception) -> Response:
    """One line in `detail`, like every other refusal. FastAPI's own reply quotes the input, which may not be JSON."""
    assert isinstance(error, RequestValidationError)
    lines = [
        f"{'.'.join(map(str, problem['loc'][1:])) or problem['loc'][0]}: {problem['msg'].removeprefix('Value error, ')}"
        for problem in error.errors()
    ]
    return JSONResponse({"detail": printable("; ".join(lines))}, 422)
