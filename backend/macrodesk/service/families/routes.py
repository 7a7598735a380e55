from fastapi import APIRouter

from macrodesk.families.registry import families
from macrodesk.service.families.forms import fields_of
from macrodesk.service.families.schemas import FamilyBrief, FamilyDetail

router = APIRouter(prefix="/families", tags=["models"])


@router.get("")
def list_families() -> list[FamilyDetail]:
    """The kinds of model, with what each can give and the fields of its `form`."""
    return [
        FamilyDetail(
            **dict(FamilyBrief.of(family)),
            description=family.description,
            base=family.base,
            is_benchmark=family.is_benchmark,
            usual_horizon=family.usual_horizon,
            has_form=family.form is not None,
            fields=fields_of(family.form) if family.form else [],
            suggested=dict(family.suggested),
        )
        for family in families()
    ]
