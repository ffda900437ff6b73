"""One module for each command, named after it, with a click command called `command`.

`ecrec --help` imports them all, so they import pandas and other heavy libraries only when run.
"""
