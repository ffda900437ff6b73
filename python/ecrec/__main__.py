"""`python -m ecrec`."""

from ecrec.cli import main

main()
