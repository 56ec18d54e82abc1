"""The sessions that exist, and who may log on to one."""

import hmac
from typing import Final, final

from engine.flat import flatten
from gateway.config.model import Config
from gateway.config.sessions import SessionSettings
from gateway.dialects.desk import Desk, Profile
from gateway.dialects.dispatcher import Dispatcher
from gateway.fix import tags
from gateway.fix.batch import Batch
from gateway.fix.logon import logon_problem
from gateway.fix.message import Message
from gateway.fix.session import Session
from gateway.fix.validator import Validator
from gateway.fix.versions import VERSIONS
from gateway.server.port import Port
from gateway.store import records
from gateway.store.journal import Journal
from gateway.text import readable

USERNAME: Final = 553
MAX_COMP_ID: Final = 64


class LogonRefused(Exception):
    def __init__(self, cause: str, tell: bool = True) -> None:
        super().__init__(cause)
        self.tell = tell  # whether a Logout may say why


@final
class Roster:
    def __init__(self, config: Config, batch: Batch, dispatcher: Dispatcher, journal: Journal) -> None:
        self.ports: dict[int, Port] = {}
        self._by_name: dict[tuple[str, str, str], Port] = {}
        self._config = config
        self._batch = batch
        self._dispatcher = dispatcher
        self._journal = journal
        self._validators: dict[tuple[str, str, bool], Validator] = {}

    def open_port(self, profile: Profile) -> Port:
        # A stored session that the configuration no longer admits keeps its orders and messages.
        settings = self._config.session_settings(profile.client, profile.venue) or SessionSettings(sender="*")
        session = Session(
            profile.number,
            profile.version,
            profile.client,
            profile.venue,
            self._batch,
            self._validator(profile.version, profile.venue, settings),
            self._config.fix.sending_time_tolerance,
            self._config.limits.queued_messages,
        )
        port = Port(session, Desk(profile, session.outbox), settings, self._dispatcher.stats.venues[profile.venue])
        self.ports[profile.number] = self._by_name[profile.version, profile.client, profile.venue] = port
        self._dispatcher.admit(port.desk)
        self._journal.records.add_json(records.SESSION, flatten(profile))
        return port

    def find(self, version: str, client: str, venue: str) -> Port | None:
        return self._by_name.get((version, client, venue))

    def port_for(self, logon: Message) -> Port:
        """Raises `LogonRefused`, having changed nothing."""
        version, client, venue = logon.text_at(0), logon.text(tags.SENDER_COMP_ID), logon.text(tags.TARGET_COMP_ID)
        if logon.type != "A":
            raise LogonRefused("the first message must be a Logon (35=A)", tell=False)
        if version not in VERSIONS:
            raise LogonRefused(f"BeginString must be one of {', '.join(VERSIONS)}", tell=False)
        if not (_is_comp_id(client) and _is_comp_id(venue)):
            raise LogonRefused(f"each CompID must be 1 to {MAX_COMP_ID} printable characters", tell=False)
        if venue not in self._dispatcher.exchange.venues:
            raise LogonRefused(f"TargetCompID must be one of {', '.join(self._dispatcher.exchange.venues)}")
        port = self.find(version, client, venue)
        if port is not None and port.outflow is not None:
            # FIX asks for silence: a Logout could upset the numbers of the client that is logged on.
            raise LogonRefused("this session is already logged on", tell=False)
        settings = self._authenticate(logon, client, venue)
        validator = self._validator(version, venue, settings)
        if problem := logon_problem(logon, validator, self._batch.now, self._config.fix.sending_time_tolerance):
            raise LogonRefused(problem)
        if port is not None:
            return port
        if len(self.ports) >= self._config.limits.sessions:
            raise LogonRefused(f"the limit of {self._config.limits.sessions} sessions is reached")
        return self.open_port(settings.profile(len(self.ports) + 1, version, client, venue))

    def _authenticate(self, logon: Message, client: str, venue: str) -> SessionSettings:
        settings = self._config.session_settings(client, venue)
        if settings is None:
            raise LogonRefused(f"SenderCompID {client} is not configured for {venue}")
        name_fits = settings.username is None or logon.value(USERNAME) == settings.username.encode()
        password = settings.password
        if not name_fits or not (
            password is None or hmac.compare_digest(logon.value(tags.PASSWORD), password.get_secret_value().encode())
        ):
            raise LogonRefused("wrong or missing Username (553) or Password (554)")
        return settings

    def _validator(self, version: str, venue: str, settings: SessionSettings) -> Validator:
        key = (version, venue, settings.tolerate_unknown_tags)
        if key not in self._validators:
            self._validators[key] = Validator(version, venue, key[2], self._config.limits.group_entries)
        return self._validators[key]


def _is_comp_id(text: str) -> bool:
    return 0 < len(text) <= MAX_COMP_ID and readable(text).isprintable()
