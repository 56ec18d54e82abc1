"""Load sessions wired to the gateway in memory."""

from gateway.fix.versions import FIX44
from gateway.testing.load.parties import Identity
from gateway.testing.load.session import Session
from gateway.testing.load.tally import Tally
from gateway.testing.wire import Framer


class Bench:
    def __init__(self, rig, sender, venue="BYXX", version=FIX44):
        self.rig, self.peer = rig, rig.connect(sender, venue, version)
        self.session = Session(Identity(sender, venue, version), Tally())
        self.tally = self.session.tally
        self.received = b""
        self.session.log_on(rig.stamp().encode())
        self.pump()

    def send(self, *requests):
        for request in requests:
            self.session.send(request, 0, 0, self.rig.stamp().encode())
        self.pump()

    def pump(self):
        self.rig.board.receive(self.peer.link, b"".join(self.session.output))
        self.session.output.clear()
        self.rig.run()
        data, self.peer.wire.data = self.peer.wire.data, b""
        self.received += data
        self.session.receive(data, 0, self.rig.stamp().encode())

    def replies(self):
        return Framer().feed(self.received)


def fields_of(request):
    pairs = (field.split("=") for field in request.body.decode().split("\x01")[:-1])
    return {int(tag): value for tag, value in pairs}
