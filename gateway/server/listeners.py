"""Opens the listening sockets and the TLS context, with errors that a user can act on."""

import errno
import socket
import ssl

from gateway.config.model import FixSettings
from gateway.errors import UserError


def listen(host: str, port: int, purpose: str, flag: str) -> socket.socket:
    try:
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, _, _, _, address = min(found, key=lambda entry: entry[0] != socket.AF_INET)
        return socket.create_server(address[:2], family=family, backlog=1024)
    except (OSError, UnicodeError) as error:
        if isinstance(error, OSError) and error.errno == errno.EADDRINUSE:
            raise UserError(f"{purpose} port {port} on {host} is already in use; choose another with {flag}") from None
        cause = str(getattr(error, "strerror", error)).partition(" (while")[0]
        raise UserError(f"cannot listen for {purpose} on {host}:{port}: {cause}") from None


def tls_context(settings: FixSettings) -> ssl.SSLContext | None:
    if settings.tls_certificate is None:
        return None
    for key in ("tls_certificate", "tls_key", "tls_client_ca"):
        if (path := getattr(settings, key)) is not None and not path.is_file():
            raise UserError(f"fix.{key}: there is no file {path}")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(settings.tls_certificate, settings.tls_key, password="")
        if settings.tls_client_ca is not None:
            context.load_verify_locations(settings.tls_client_ca)
            context.verify_mode = ssl.CERT_REQUIRED
    except OSError as error:
        raise UserError(f"fix.tls_certificate: expected PEM files, and an unencrypted key that fits: {error}") from None
    return context
