"""Which session has which faults. A session with none has no hook set, and pays nothing."""

from collections import Counter

from engine.events import Accepted, Event, Filled
from engine.reasons import Cause, Refusal
from gateway.config.faults import FaultSettings
from gateway.server.core import Core
from gateway.server.faults.dice import Dice
from gateway.server.faults.trading import TradingFaults
from gateway.server.faults.wire import WakeAt, WireFaults
from gateway.server.port import Port


class Faults:
    """Those set while running go by SenderCompID, outrank the configuration's, and last until a restart."""

    def __init__(self, core: Core, wake_at: WakeAt) -> None:
        self._core = core
        self._wake_at = wake_at
        self._set: dict[str, FaultSettings | None] = {}
        self._active: dict[int, TradingFaults] = {}  # by port
        core.greeters.append(self._greet)

    def set(self, client: str, settings: FaultSettings | None) -> None:
        if client not in self._set and len(self._set) >= self._core.config.limits.sessions:
            raise Refusal(Cause.OTHER, f"faults are already set for the limit of {len(self._set)} senders")
        self._set[client] = settings
        for port in self._ports(client):
            self._arm(port)

    def reset(self) -> None:
        """Back to the configuration's, from their seeds."""
        self._set.clear()
        for port in self._core.roster.ports.values():
            self._arm(port)

    def settings(self, port: Port) -> FaultSettings | None:
        return self._set.get(port.desk.profile.client, port.settings.faults)

    def state(self, client: str) -> tuple[FaultSettings | None, Counter[str]]:
        """The settings in force, and how often each fault has struck."""
        dice = [self._active[port.number].dice for port in self._ports(client) if port.number in self._active]
        return dice[0].settings if dice else self._set.get(client), sum((each.struck for each in dice), Counter())

    def on_events(self, events: list[Event]) -> None:
        for event in events:
            if isinstance(event, Accepted | Filled) and (trading := self._active.get(event.order.owner.number)):
                trading.follow(event)

    def before_commit(self) -> None:
        """Faults have nothing to do then."""

    def _ports(self, client: str) -> list[Port]:
        return [port for port in self._core.roster.ports.values() if port.desk.profile.client == client]

    def _greet(self, port: Port) -> None:
        if port.number not in self._active:
            self._arm_trading(port)
        self._arm_wire(port, logging_on=True)

    def _arm(self, port: Port) -> None:
        self._arm_trading(port)
        self._arm_wire(port, logging_on=False)

    def _arm_trading(self, port: Port) -> None:
        if (settings := self.settings(port)) is None:
            self._active.pop(port.number, None)
            port.interceptor = None
        else:
            trading = self._active[port.number] = TradingFaults(self._core, port, Dice(settings))
            port.interceptor = trading.intercept
        self._core.observe(self, wanted=bool(self._active))

    def _arm_wire(self, port: Port, logging_on: bool) -> None:
        outflow, active = port.outflow, self._active.get(port.number)
        if outflow is None:
            return
        if outflow.tamperer is None and active is not None:
            outflow.tamperer = WireFaults(outflow, port.session.outbox.envelope, self._core.batch, self._wake_at)
        if isinstance(outflow.tamperer, WireFaults):
            outflow.tamperer.use(active.dice if active else None, logging_on)
            if active is None:
                outflow.tamperer = None
