"""A script for each part of the survey. Each declares a list `TABLES`.

The only data in them are the figures that the survey prints, misprints included.
"""
