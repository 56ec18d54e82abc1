"""A real QuickFIX initiator, as a process of its own, since its threads can crash Python when they stop.

Arguments: the settings file, then the two dictionaries that give outgoing groups their shape.
Standard input gives it messages to send, or "logon" or "logout". It prints each message that it accepts or sends.
Both are JSON, a value to a line.
"""

import json
import os
import sys

import quickfix


def tell(event, message=None):
    os.write(1, json.dumps([event, message.toString() if message else ""]).encode() + b"\n")


class Application(quickfix.Application):
    """QuickFIX calls `fromAdmin` and `fromApp` only for messages that passed its validation."""

    def onCreate(self, session_id):  # noqa: N802
        self.session_id = session_id

    def onLogon(self, session_id):  # noqa: N802
        tell("logon")

    def onLogout(self, session_id):  # noqa: N802
        tell("logout")

    def sent(self, message, session_id):
        tell("sent", message)

    def accepted(self, message, session_id):
        tell("accepted", message)

    toAdmin = toApp = sent  # noqa: N815
    fromAdmin = fromApp = accepted  # noqa: N815


def main(settings_file, transport_file, application_file):
    settings, application = quickfix.SessionSettings(settings_file), Application()
    store, log = quickfix.MemoryStoreFactory(), quickfix.FileLogFactory(settings)
    initiator = quickfix.SocketInitiator(application, store, settings, log)
    initiator.start()
    transport, dictionary = quickfix.DataDictionary(transport_file), quickfix.DataDictionary(application_file)
    session = quickfix.Session.lookupSession(application.session_id)
    for line in map(json.loads, sys.stdin):
        if line in ("logon", "logout"):
            getattr(session, line)()
        else:
            session.send(quickfix.Message(line, transport, dictionary, False))
    os._exit(0)


if __name__ == "__main__":
    main(*sys.argv[1:])
