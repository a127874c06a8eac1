"""A drawing as DXF in mm, with a layer for each curve."""

import io

import numpy as np

from twin.formats.cad.points import DECIMALS, Drawing

VERSION = "R2010"
COLOUR_NUMBERS = (7, 5, 1)
LONGEST_PROPERTY = 255


def write_dxf(drawing: Drawing) -> bytes:
    """The title is a document property and no entity, so that a CAM program finds nothing but the outline."""
    from ezdxf import units
    from ezdxf.filemanagement import new

    document = new(VERSION, units=units.MM)
    document.header.custom_vars.append("Title", _literal(drawing.printable_title))
    space = document.modelspace()
    for index, curve in enumerate(drawing.curves):
        document.layers.add(curve.name, color=COLOUR_NUMBERS[index % len(COLOUR_NUMBERS)])
        points_mm, layer = curve.points_mm.round(DECIMALS), {"layer": curve.name}
        if drawing.is_flat:
            line = space.add_lwpolyline([], close=curve.closed, dxfattribs=layer)
            # All at once, with zero widths and bulge: adding them one by one takes quadratic time.
            line.lwpoints.extend(np.pad(points_mm, ((0, 0), (0, 3))))
        else:
            for point in points_mm.tolist():
                space.add_point(point, dxfattribs=layer)
    low_mm, high_mm = drawing.points_mm.min(axis=0), drawing.points_mm.max(axis=0)
    space.reset_extents([*low_mm, 0][:3], [*high_mm, 0][:3])
    document.set_modelspace_vport(1.1 * (high_mm - low_mm).max(), center=tuple((low_mm + high_mm)[:2] / 2))
    text = io.StringIO()
    document.write(text)
    return document.encode(text.getvalue())


def _literal(text: str) -> str:
    """A caret starts a control character in DXF, and a backslash a character code."""
    return text.replace("\\", "/").replace("^", "^ ").encode()[:LONGEST_PROPERTY].decode(errors="ignore")
