"""A flat drawing as SVG, at true size: one user unit is a millimetre."""

from xml.etree import ElementTree

import numpy as np

from twin.formats.cad.points import Drawing, written

COLOURS = ("#000000", "#0072b2", "#d55e00")
MARGIN_MM = 1.0
WIDEST_LINE_MM = 0.25


def write_svg(drawing: Drawing) -> bytes:
    upright = np.array([1, -1])  # SVG's y axis points down
    points_mm = drawing.points_mm * upright
    corner_mm, size_mm = points_mm.min(axis=0) - MARGIN_MM, np.ptp(points_mm, axis=0) + 2 * MARGIN_MM
    width, height = written(size_mm)
    view = " ".join([*written(corner_mm), width, height])
    page = ElementTree.Element(
        "svg", xmlns="http://www.w3.org/2000/svg", width=f"{width}mm", height=f"{height}mm", viewBox=view
    )
    ElementTree.SubElement(page, "title").text = drawing.printable_title
    line = {"fill": "none", "stroke-width": f"{min(size_mm.max() / 500, WIDEST_LINE_MM):.4f}"}
    for index, curve in enumerate(drawing.curves):
        ElementTree.SubElement(
            page,
            "polygon" if curve.closed else "polyline",
            line | {"stroke-linejoin": "round"},
            id=curve.name,
            stroke=COLOURS[index % len(COLOURS)],
            points=" ".join(",".join(written(point)) for point in curve.points_mm * upright),
        )
    ElementTree.indent(page)
    return ElementTree.tostring(page, encoding="utf-8", xml_declaration=True) + b"\n"
