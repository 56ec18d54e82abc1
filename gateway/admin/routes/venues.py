"""A venue's phase, rule settings and members."""

from typing import Annotated, Any

from fastapi import Body, HTTPException
from pydantic import ValidationError

from engine.commands import SetRetailApproval, SetRules
from gateway.admin.context import ChosenVenue, CompId, Running, api_router, direct
from gateway.config.mistakes import describe_mistakes
from gateway.config.model import Venues
from gateway.config.types import Section
from gateway.config.venue import VenueSettings

router = api_router("venues", "/venues")

_MODELS: dict[str, type[VenueSettings]] = {name: type(settings) for name, settings in Venues().by_name().items()}
_ANY_VENUES = {"anyOf": [model.model_json_schema() for model in dict.fromkeys(_MODELS.values())]}


class Approval(Section):
    approved: bool


@router.get("")
async def list_venues(running: Running) -> list[str]:
    return list(running.core.exchange.venues)


@router.get("/{comp_id}")
async def get_venue(venue: ChosenVenue) -> dict[str, Any]:
    """The phase and the rule settings in force."""
    return _MODELS[venue.name].describe(venue.current_rules())


@router.patch("/{comp_id}")
async def patch_venue(
    venue: ChosenVenue, body: Annotated[dict[str, Any], Body(json_schema_extra=_ANY_VENUES)], running: Running
) -> dict[str, Any]:
    """Change the phase or any setting of the venue's table in the configuration. Closing expires every open order."""
    model = _MODELS[venue.name]
    try:
        settings = model.model_validate(body)
    except ValidationError as error:
        raise HTTPException(422, "; ".join(describe_mistakes(error, model))) from None
    direct(running, SetRules(venue.name, settings.changes()))
    return await get_venue(venue)


@router.put("/{comp_id}/retail-members/{firm}")
async def put_retail_member(venue: ChosenVenue, firm: CompId, approval: Approval, running: Running) -> Approval:
    """Approve a firm as a Retail Member Organization, or disqualify it."""
    direct(running, SetRetailApproval(venue.name, firm, approval.approved))
    return approval
