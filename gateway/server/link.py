"""One client connection, from its first byte to its close."""

from asyncio import Transport
from typing import Final, final

from gateway.fix import admin_messages, tags
from gateway.fix.envelope import Envelope
from gateway.fix.message import Message
from gateway.fix.parser import Garbled, Oversized, Parser
from gateway.fix.session import State
from gateway.fix.timestamps import SECOND
from gateway.logs import log
from gateway.server.core import Core
from gateway.server.outflow import MAX_RESENDS, Outflow
from gateway.server.port import Port
from gateway.server.roster import LogonRefused

_LINGER: Final = 2 * SECOND
_GARBLED_LOGGED: Final = 5  # for each connection; the metrics count them all


@final
class Link:
    def __init__(self, core: Core, transport: Transport, peer: str, now: int) -> None:
        limits = core.config.limits
        self.parser = Parser(limits.message_bytes)
        self.outflow = Outflow(transport)
        self.port: Port | None = None
        self.read_at = 0  # when its oldest unserved bytes were read, on the latency clock
        self.has_input = False
        self.ending = False  # no more input is served
        self.at_eof = False
        self.ready = False  # it is in the queue for a turn
        self.served = 0  # messages in this turn
        self._core = core
        self._transport = transport
        self._peer = peer
        self._max_unsent = limits.unsent_bytes
        self._patience = int(limits.stalled_seconds * SECOND)
        self._deadline = now + int(limits.logon_seconds * SECOND)  # to log on, or once ending, to be gone
        self._reading = True
        self._shut = False
        self._garbled = 0
        self._drained = (0, now)  # how much the client had taken, and when that last grew

    def serve(self, most: int) -> None:
        """Serve up to `most` whole messages, within a batch."""
        for _ in range(most):
            try:
                if not self._serve_one():
                    self.has_input = False
                    return
            except Garbled as garbled:
                self._skip(str(garbled))
            except Oversized as oversized:  # compiled, a name has one type
                self.end(str(oversized))

    def after_commit(self) -> None:
        """Go on with a resend, close if it is time, and read only while we are keeping up and so is the client."""
        if self.outflow.can_pump():
            self._pump()
        if self.at_eof and not self.has_input and not self.ending:
            self._part("the client closed the connection")
        if self.outflow.cut and not self.ending:
            self.outflow.abandon()
            self._part(self.outflow.cut)
        port = self.port
        if port is not None and port.session.state is State.OFFLINE:
            self._part(port.session.ending)
        if self.ending and not self._shut and not self.outflow.resends and not self.outflow.delayed():
            self._shut_down()
        if self.outflow.resends > MAX_RESENDS:
            self.abort(f"more than {MAX_RESENDS} ResendRequests are waiting")
        reading = self.ending or not (self.has_input or self._is_backed_up())
        if reading != self._reading and not self.at_eof and not self._transport.is_closing():
            self._reading = reading
            if reading:
                self._transport.resume_reading()
            else:
                self._transport.pause_reading()

    def poll(self, now: int) -> None:
        """Do what the passing of time asks for, within a batch."""
        port = self.port
        if self._is_stalled(now) or self.outflow.unsent() > self._max_unsent:
            self._core.stats.slow_clients += 1
            self.abort("the client is not reading; it can log on again and ask for a resend")
        elif port is not None:
            if not self._reading:  # its silence is our doing
                port.session.pulse.heard(now)
            port.session.poll()
        elif now >= self._deadline and not self.ending:
            self._refuse("no Logon came in time", None)
        elif now >= self._deadline and not self.outflow.unsent():
            self._transport.close()

    def end(self, cause: str) -> None:
        """Say why, and close."""
        if self.port is None:
            self._refuse(cause, None)
        else:
            self.port.session.end(cause)

    def abort(self, cause: str) -> None:
        """Close at once, with no Logout."""
        self._part(cause)
        self.outflow.abandon()
        self._shut = True
        self._transport.abort()

    def _serve_one(self) -> bool:
        port = self.port
        if self.ending or (port is not None and port.session.state is State.OFFLINE):
            return False
        held = None if port is None else port.session.release()
        message = self.parser.next_message() if held is None else held
        if message is None:
            return False
        self.served += 1
        if port is None:
            self._log_on(message)
        else:
            verdict = port.session.receive(message) if held is None else port.session.take_in_turn(message)
            self._core.take(port, message, verdict)
        return True

    def _log_on(self, message: Message) -> None:
        try:
            port = self.port = self._core.log_on(message, self.outflow)
        except LogonRefused as refusal:
            self._refuse(str(refusal), message)
            if refusal.tell:
                self.outflow.write(_refusing_logout(message, str(refusal), self._core.batch.stamp))
            return
        port.peer = self._peer
        if port.session.state is State.OFFLINE:
            self._refuse(port.session.ending, message)
        else:
            log.info("logged on", session=port.name, peer=self._peer, heartbeat=port.session.pulse.seconds)

    def _refuse(self, cause: str, logon: Message | None) -> None:
        self._core.stats.refused_logons += 1
        sender, target = (logon.text(tags.SENDER_COMP_ID), logon.text(tags.TARGET_COMP_ID)) if logon else ("", "")
        log.warning("logon refused", cause=cause, peer=self._peer, sender=sender, target=target)
        self._stop_serving()

    def _skip(self, cause: str) -> None:
        self._core.stats.garbled += 1
        self._garbled += 1
        if self.port is None:
            self._refuse(f"garbled: {cause}", None)
        elif self._garbled <= _GARBLED_LOGGED:
            log.warning("garbled input ignored", session=self.port.name, cause=cause)

    def _pump(self) -> None:
        try:
            self.outflow.pump(self._core.batch.stamp)
        except (Garbled, Oversized, OSError) as error:
            log.error("cannot resend: the journal is damaged", peer=self._peer, cause=str(error))
            self.outflow.abandon()
            self.end("cannot resend: the exchange's journal is damaged")

    def _part(self, cause: str) -> None:
        port, self.port = self.port, None
        self._stop_serving()
        if port is not None:
            self._core.commit()  # its last words go out while the connection is still the port's
            self._core.part(port, cause)
            self._core.commit()
            log.info("disconnected", session=port.name, cause=cause)

    def _stop_serving(self) -> None:
        if not self.ending:
            self.ending, self.has_input, self._deadline = True, False, self._core.batch.now + _LINGER

    def _shut_down(self) -> None:
        # Closing with input unread would reset the connection, and could take our Logout with it.
        self._shut = True
        if self._transport.is_closing():
            return
        if self._transport.can_write_eof() and not self.at_eof:
            self._transport.write_eof()
        else:
            self._transport.close()

    def _is_backed_up(self) -> bool:
        return self.outflow.unsent() > self._max_unsent // 2

    def _is_stalled(self, now: int) -> bool:
        """Whether the client has taken nothing for too long, while we are waiting on it."""
        drained = self.outflow.written - self._transport.get_write_buffer_size()
        waiting = self.outflow.unsent() > 0 and (self.ending or self.outflow.resends > 0 or self._is_backed_up())
        if not waiting or drained != self._drained[0]:
            self._drained = (drained, now)
        return now - self._drained[1] >= self._patience


def _refusing_logout(logon: Message, cause: str, stamp: bytes) -> bytes:
    """It belongs to no session, since a stranger must not be able to move a session's numbers."""
    envelope = Envelope(logon.text_at(0), logon.text(tags.TARGET_COMP_ID), logon.text(tags.SENDER_COMP_ID))
    return envelope.seal(b"5", 1, stamp, b"", admin_messages.logout(cause))
