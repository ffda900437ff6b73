import subprocess
import sys

import ecrec


def test_heavy_modules_load_only_when_they_are_used():
    script = """
import sys, ecrec
late = {"pandas", "openpyxl", "pyarrow", "ecrec.plot"}
assert not late & set(sys.modules), late & set(sys.modules)
assert ecrec.survey is sys.modules["ecrec.survey"]
assert ecrec.plot is sys.modules["ecrec.plot"]
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_only_what_exists_is_an_attribute():
    assert all(hasattr(ecrec, name) for name in ecrec.__all__)
    assert not hasattr(ecrec, "plots")
