"""Layouts that are not one plain row for each fix: wide tables, body parts, points, extra header rows."""
