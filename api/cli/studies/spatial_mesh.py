"""twin singular-points"""

from typing import TYPE_CHECKING, Annotated

import typer

from api.cli.shared import output
from api.cli.shared.exits import ExitCode
from api.cli.shared.options import AsJson, read_fields

if TYPE_CHECKING:
    from twin.studies.spatial_mesh.question import FlankMesh

commands = typer.Typer()

EXIT_CODES = {False: ExitCode.PASS, True: ExitCode.FAIL, None: ExitCode.UNKNOWN}
ROWS_OF_A_LINE = 5


@commands.command()
def singular_points(
    file: Annotated[str, typer.Argument(help="A TOML or JSON file with [hob], [wheel] and [axes]; - reads the input.")],
    as_json: AsJson = False,
) -> None:
    """Find where a hob undercuts a worm wheel, at any shaft angle.

    Exits 0 without undercut, 1 with it, and 4 if that could not be decided.
    """
    from twin.base.models import parse
    from twin.studies.spatial_mesh.answer import answer
    from twin.studies.spatial_mesh.question import SpatialMeshQuestion

    found = answer(parse(SpatialMeshQuestion, read_fields(file)))
    if as_json:
        output.data(found)
    else:
        for flank in found.flanks:
            _print_flank(flank)
        output.bullets("Assumed", found.assumptions)
    raise typer.Exit(EXIT_CODES[found.undercut])


def _print_flank(flank: "FlankMesh") -> None:
    output.heading(f"The hob's flank that faces {flank.faces}")
    output.paragraph(flank.message)
    rows = []
    for number, line in enumerate(flank.limit_lines, start=1):
        for index in sorted({round(row * (len(line) - 1) / (ROWS_OF_A_LINE - 1)) for row in range(ROWS_OF_A_LINE)}):
            point = line[index]
            lengths_mm = (point.face_mm, point.wheel_radius_mm, point.hob_radius_mm, point.fixed_mm[2])
            rows.append([str(number), *(f"{each:.3f}" for each in lengths_mm)])
    if rows:
        header = ["Limit line", "Face, mm", "Wheel radius, mm", "Hob radius, mm", "Hob z, mm"]
        output.table(rows, header=header, numbers=range(5), indent=2)
    for knot in flank.knots or ():
        where = "within" if knot.in_thread else "outside"
        output.line(f"Knot at x {knot.x_mm:.3f}, y {knot.y_mm:.3f}, radius {knot.radius_mm:.3f} mm: {where} the thread")
