//! Aula's timetables as calendars, workbooks and reports.
