"""Made-up specimens, one or more for each rig, and small enough for CalculiX."""

_COLUMNS = (
    "id,test,section,depth [mm],width [mm],lip [mm],brim [mm],length [mm],span [mm],bearing [mm],fastened,"
    "weld_spacing [mm],thickness [mm],radius [mm],fy [MPa],fu [MPa],hole_depth [mm],hole_length [mm]"
)
_HOLES = {"slotted-c": "30,60"}
ROWS = {
    "slotted-c": "stub,c,80,40,12,,160,,,,",
    "lipped-c": "stub,c,80,40,12,,160,,,,",
    "tube": "stub,tube,60,60,,,120,,,,",
    "closed-hat": "stub,closed-hat,30,60,,15,120,,,,30",
    "short-c": "stub,c,50,25,,,50,,,,",
    "uniform-moment": "bending,c,60,30,,,150,,,,",
    "four-point": "bending,hat,40,60,,15,,360,,,",
    "four-point-plates": "bending,hat,40,60,,15,,360,25,,",
    "ETF": "ETF,c,60,30,,,120,,25,no,",
    "ETF-bolted": "ETF,c,60,30,,,120,,25,yes,",
    "ITF": "ITF,c,60,30,,,160,,25,no,",
    "EOF": "EOF,c,60,30,,,,,25,no,",
    "IOF": "IOF,c,60,30,,,,,25,yes,",
}
_OF_COLUMNS = (
    "id,test,section,depth [mm],width [mm],length [mm],pin_axis,pin_offset [mm],eccentricity [mm],warping,"
    "unbraced_length [mm],thickness [mm],radius [mm],fy [MPa],fu [MPa]"
)
COLUMNS = {
    "pinned": "column,c,16,12,160,minor,20,1,,",
    "free-warping": "column,c,16,12,240,,20,,free,120",
    "skew-pins": "column,z,16,12,200,minor,,1,,",
    "skew-links": "column,z,16,12,160,minor,40,,,",
    "free-warping-links": "column,c,16,12,160,,40,,free,",
}


def write_columns(folder):
    path = folder / "columns.csv"
    lines = [_OF_COLUMNS, *(f"{id},{row},1,2,350,430" for id, row in COLUMNS.items())]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def write_table(folder, rows=ROWS):
    """All are of one sheet: 1 mm thick, bent to a radius of 2 mm, with fy = 350 MPa and fu = 430 MPa."""
    path = folder / "specimens.csv"
    lines = [_COLUMNS, *(f"{id},{row},1,2,350,430,{_HOLES.get(id, ',')}" for id, row in rows.items())]
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path
