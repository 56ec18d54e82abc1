"""The HTTP application. Its handlers are coroutines, so that they run on the exchange's own loop and thread."""

from fastapi import FastAPI, Response
from prometheus_client import CONTENT_TYPE_PLAIN_0_0_4, generate_latest

from gateway.admin.guard import Guard
from gateway.admin.metrics import metrics_registry
from gateway.build import COMPILED, version
from gateway.server.acceptor import Acceptor


def build_app(acceptor: Acceptor) -> FastAPI:
    # FastAPI's own documentation pages load their scripts from the internet.
    app = FastAPI(title="fixpit", version=version(), docs_url=None, redoc_url=None)
    app.state.acceptor = acceptor
    app.add_middleware(Guard, config=acceptor.core.config)
    registry = metrics_registry(acceptor.board)

    @app.get("/healthz", tags=["service"])
    async def health() -> dict[str, str | bool]:
        return {"status": "ok", "version": version(), "compiled": COMPILED}

    @app.get("/metrics", tags=["service"], response_class=Response)
    async def metrics() -> Response:
        return Response(generate_latest(registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)

    return app
