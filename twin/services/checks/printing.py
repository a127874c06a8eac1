"""A stored check's setup sheet and charts."""

from twin.base.problems import NotFoundError
from twin.services.checks import checks
from twin.services.shared.computing.calls import drawn
from twin.services.shared.shop import Shop


@drawn
def sheet_pdf(shop: Shop, check_id: int) -> bytes:
    # Here, since reportlab is slow to load.
    from twin.present.sheet.sheet import setup_sheet

    check = checks.get(shop, check_id)
    return setup_sheet(check.job, check, stored=check)


@drawn
def picture_svg(shop: Shop, check_id: int, name: str) -> str:
    from twin.present.charts.pictures import pictures_of

    check = checks.get(shop, check_id)
    for picture in pictures_of(check.job, check):
        if picture.name == name:
            return picture.svg()
    raise NotFoundError("picture", f"check {check_id} has no picture {name!r:.60}")
