"""The settings of an equity venue."""

from gateway.config.venue import VenueSettings


class EquitySettings(VenueSettings):
    pass
