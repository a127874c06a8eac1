"""Where a hob generates singular points on a wheel, at any shaft angle."""

import math
from typing import Literal

import numpy as np

from twin.base.arrays import Floats
from twin.base.problems import InputError
from twin.geometry.solving import ConvergenceError
from twin.geometry.spatial.drive import Drive, Sign
from twin.geometry.spatial.lines import Extent, contact_lines, knots_mm, limit_lines
from twin.studies.spatial_mesh.question import (
    ContactLine,
    FlankMesh,
    Knot,
    MeshPoint,
    SpatialMeshAnswer,
    SpatialMeshQuestion,
)

MOST_POINTS = 33
LEAST_POSITIONS = 3


def answer(question: SpatialMeshQuestion) -> SpatialMeshAnswer:
    """Whether the hob undercuts either flank of the wheel, with the contact lines and limit lines."""
    drive, extent = drive_of(question), extent_of(question)
    flanks = [_flank(drive, 1, extent, question.positions), _flank(drive, -1, extent, question.positions)]
    findings = [flank.undercut for flank in flanks]
    if not any(flank.contact_lines or flank.limit_lines for flank in flanks) and None not in findings:
        raise InputError(
            "axes.centre_distance_mm",
            "the hob generates no flank within the blank; check this, the other axes, the teeth and the diameters",
        )
    for index, flank in enumerate(flanks):
        if flank.undercut is False and not flank.contact_lines:
            message = "Not judged: this flank generates nothing within the blank, so only the hob's tip shapes it."
            flanks[index], findings[index] = flank.model_copy(update={"undercut": None, "message": message}), None
    return SpatialMeshAnswer(
        undercut=True if any(findings) else None if None in findings else False,
        flanks=flanks,
        assumptions=[f"{each.field}: {each.text}" for each in question.hob.assumptions("hob")],
    )


def drive_of(question: SpatialMeshQuestion) -> Drive:
    hob, axes = question.hob, question.axes
    radius_mm = hob.screw().reference_radius_mm
    return Drive(
        flank=hob.surface(),
        root_radius_mm=radius_mm - hob.dedendum_mm,
        tip_radius_mm=radius_mm + hob.addendum_mm,
        teeth=question.wheel.teeth,
        centre_distance_mm=axes.centre_distance_mm,
        shaft_angle_rad=math.radians(axes.shaft_angle_deg),
        offset_mm=axes.offset_mm,
        tilt_rad=math.radians(axes.tilt_deg),
        taper_rad=math.radians(hob.taper_deg),
        hand=1 if hob.hand == "right" else -1,
    )


def extent_of(question: SpatialMeshQuestion) -> Extent:
    wheel = question.wheel
    throat_radius_mm = wheel.throat_diameter_mm and wheel.throat_diameter_mm / 2
    return Extent(question.hob.length_mm, wheel.outside_diameter_mm / 2, wheel.face_width_mm, throat_radius_mm)


def _flank(drive: Drive, side: Sign, extent: Extent, positions: int) -> FlankMesh:
    """The finding for one flank. It is undercut if it has singular points, or lies beyond them."""
    faces: Literal["+z", "-z"] = "+z" if side > 0 else "-z"
    # The finding must not depend on how few lines are asked for.
    stride = math.ceil(LEAST_POSITIONS / positions)
    turns_rad = np.linspace(0, 2 * math.pi / drive.flank.screw.starts, positions * stride, endpoint=False)
    try:
        limits = limit_lines(drive, side, extent)
        contacts = [(turn_rad, contact_lines(drive, side, extent, turn_rad)) for turn_rad in turns_rad]
    except ConvergenceError as error:
        return FlankMesh(faces=faces, undercut=None, message=f"Not solved, so undercut is not ruled out: {error}.")
    folded = any(drive.contact(side, line).folding.max() > 0 for _, lines in contacts for line in lines)
    limit_points = [_points(drive, side, line) for line in limits]
    return FlankMesh(
        faces=faces,
        undercut=bool(limits) or folded,
        message=_finding([point for line in limit_points for point in line], folded=folded),
        limit_lines=limit_points,
        contact_lines=[
            ContactLine(hob_turn_deg=math.degrees(turn_rad), points=_points(drive, side, line))
            for turn_rad, lines in contacts[::stride]
            for line in lines
        ],
        knots=_knots(drive, side),
    )


def _finding(singular: list[MeshPoint], *, folded: bool) -> str:
    if singular:
        radii_mm, faces_mm = [point.wheel_radius_mm for point in singular], [point.face_mm for point in singular]
        return (
            f"Undercut: singular points at wheel radii from {min(radii_mm):.3f} to {max(radii_mm):.3f} mm, "
            f"{min(faces_mm):+.3f} to {max(faces_mm):+.3f} mm from the mid-plane."
        )
    if folded:
        return "Undercut: the hob cuts away flank that it generates, though the singular points lie outside the metal."
    return "No singular point within the hob and the blank."


def _points(drive: Drive, side: Sign, line: Floats) -> list[MeshPoint]:
    """A line's points, thinned to at most `MOST_POINTS`, in the fixed frame and on the wheel."""
    places = line[np.unique(np.linspace(0, len(line) - 1, MOST_POINTS).round().astype(int))]
    return [
        MeshPoint(
            fixed_mm=(x_mm, y_mm, z_mm),
            hob_radius_mm=math.hypot(x_mm, y_mm),
            wheel_radius_mm=math.hypot(wheel_x_mm, wheel_y_mm),
            face_mm=face_mm,
            wheel_angle_deg=math.degrees(math.atan2(wheel_x_mm, -wheel_y_mm)),
        )
        for (x_mm, y_mm, z_mm), (wheel_x_mm, wheel_y_mm, face_mm) in zip(
            drive.point_mm(side, places).tolist(), drive.on_wheel_mm(side, places).tolist(), strict=True
        )
    ]


def _knots(drive: Drive, side: Sign) -> list[Knot] | None:
    """The points through which every contact line passes, seen along the hob's axis. None if not solved."""
    try:
        found = sorted((math.hypot(x_mm, y_mm), x_mm, y_mm) for x_mm, y_mm in knots_mm(drive, side).tolist())
    except ConvergenceError:
        return None
    return [
        Knot(
            x_mm=x_mm,
            y_mm=y_mm,
            radius_mm=radius_mm,
            in_thread=drive.root_radius_mm <= radius_mm <= drive.tip_radius_mm,
        )
        for radius_mm, x_mm, y_mm in found
    ]
