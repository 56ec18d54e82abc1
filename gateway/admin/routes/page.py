"""Serves the console's files. They hold no data, so they need no token."""

from functools import cache
from pathlib import Path

from fastapi import APIRouter, HTTPException, Response

router = APIRouter(include_in_schema=False)

_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_HEADERS = {
    # Trusted types make the browser refuse any string that a script would turn into markup.
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


@router.get("/")
async def console() -> Response:
    return await console_file("index.html")


@router.get("/console/{name:path}")
async def console_file(name: str) -> Response:
    path = _files().get(name)
    if path is None:
        raise HTTPException(404, "the console has no such file")
    return Response(path.read_bytes(), media_type=_TYPES[path.suffix], headers=_HEADERS)


@cache
def _files() -> dict[str, Path]:
    folder = Path(__file__).parent.with_name("console")
    return {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.suffix in _TYPES}
