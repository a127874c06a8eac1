"""The gears and error sizes that model and simulation are compared on."""

# Each size leaves several µm on the flank, so that the bound of 0.3 µm does not hide a wrong factor.
SOURCES = {
    "table_error_arcsec": ("machine", 120),
    "table_cyclic_arcsec": ("machine", 12),
    "slide_tangential_um_per_m": ("machine", 600),
    "slide_radial_um_per_m": ("machine", 1500),
    "hob_spindle_float_um": ("machine", 8),
    "pressure_angle_error_arcmin": ("tool", 8),
    "edge_form_um": ("tool", 8),
    "lead_error_um": ("tool", 6),
    "lead_wave_um": ("tool", 8),
    "lead_step_um": ("tool", 6),
    "start_spacing_um": ("tool", 8),
    "gash_spacing_um": ("tool", 80),
    "rake_error_um": ("tool", 150),
    "gash_lead_um_per_100mm": ("tool", 1000),
    "flank_wear_um": ("tool", 200),
    "blank_eccentricity_um": ("setup", 15),
    "blank_wobble_um_per_m": ("setup", 600),
    "hob_eccentricity_um": ("setup", 12),
    "hob_wobble_um": ("setup", 5),
}

PERIODIC = (
    "table_error_arcsec",
    "table_cyclic_arcsec",
    "hob_spindle_float_um",
    "lead_wave_um",
    "blank_eccentricity_um",
    "blank_wobble_um_per_m",
    "hob_eccentricity_um",
    "hob_wobble_um",
)
# With the hob's field that gives the pattern's length.
SCATTERED = {"lead_step_um": "gashes", "gash_spacing_um": "gashes", "start_spacing_um": "starts"}
UNSIGNED = (*PERIODIC, *SCATTERED, "flank_wear_um")

# What each gear changes in the part and in the tool.
GEARS = {
    "spur": ({"teeth": 40}, {}),
    "right helical": ({"teeth": 35, "helix_angle_deg": 20, "hand": "right", "profile_shift": 0.3}, {}),
    "left helical": ({"teeth": 37, "helix_angle_deg": 25, "hand": "left", "profile_shift": -0.2}, {}),
    "left hob": ({"teeth": 35, "helix_angle_deg": 15, "hand": "left"}, {"hand": "left"}),
    "wide helical": ({"teeth": 60, "helix_angle_deg": 20, "hand": "right", "face_width_mm": 50}, {}),
    "two starts, odd": ({"teeth": 41}, {"starts": 2}),
    "two starts, even": ({"teeth": 40}, {"starts": 2}),
    "two starts, helical": ({"teeth": 43, "helix_angle_deg": 20, "hand": "right"}, {"starts": 2}),
    "three starts, helical": (
        {"teeth": 50, "helix_angle_deg": 18, "hand": "right"},
        {"starts": 3, "gashes": 14, "hand": "left"},
    ),
}

FEEDS_MM = {"fine": 0.7, "coarse": 2.5}


def make_job(gear, feed_mm, **errors):
    part, tool = GEARS[gear]
    rack = {"normal_module_mm": 2, "normal_pressure_angle_deg": 20}
    hob = {"flank": "ZI", "tip_diameter_mm": 70, "starts": 1, "gashes": 12, "addendum_factor": 1.25, "tip_radius_mm": 0}
    job = {
        "assume": "perfect",
        "machine": {"kind": "hobber", "index_wheel_teeth": 96, "errors": {}},
        "tool": {"kind": "hob", **rack, **hob, **tool, "errors": {}},
        "part": {"kind": "cylindrical_gear", **rack, "face_width_mm": 20, **part},
        "setup": {"feed_mm_per_rev": feed_mm, "errors": {}},
    }
    for name, size in errors.items():
        job[SOURCES[name][0]]["errors"][name] = size
    return job
