"""Prints, as JSON, what libraries that owe nothing to Aula read in a calendar or a workbook."""

import json
import sys
from pathlib import Path


def calendar(path):
    """Every occurrence of every event, in order."""
    import icalendar
    import recurring_ical_events

    parsed = icalendar.Calendar.from_ical(path.read_bytes())
    assert not [error for part in parsed.walk() for error in part.errors]
    assert not parsed.get_missing_tzids()
    events = recurring_ical_events.of(parsed).all()
    return [
        {
            "start": event.start.isoformat(timespec="minutes"),
            "end": event.end.isoformat(timespec="minutes"),
            "sequence": event["SEQUENCE"],
            **{key: str(event[key]) for key in ("uid", "summary", "location")},
        }
        for event in sorted(events, key=lambda event: (event.start, event["UID"]))
    ]


def workbook(path):
    """The rows of each sheet, none of which may hold a formula."""
    import openpyxl

    sheets = openpyxl.load_workbook(path)
    cells = [cell for sheet in sheets for row in sheet.rows for cell in row]
    assert all(cell.data_type != "f" for cell in cells)
    return {sheet.title: list(sheet.values) for sheet in sheets}


if __name__ == "__main__":
    path = Path(sys.argv[1])
    json.dump({".ics": calendar, ".xlsx": workbook}[path.suffix](path), sys.stdout)
