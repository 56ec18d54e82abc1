"""The settings of the options venues."""

from gateway.config.venue import VenueSettings


class MiaxSettings(VenueSettings):
    pass


class EdgxSettings(VenueSettings):
    pass
