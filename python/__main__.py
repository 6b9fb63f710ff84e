"""Usage: python3 THIS_FOLDER COMMAND LAUNCHER [ARGUMENT...]

Python runs a folder with that folder on its path, and without the working directory. That is how
the launchers in scripts/ find the package.
"""
import os
import sys
from importlib import import_module

SYSTEM_PYTHON = "/usr/bin/python3"
NEEDS = {"plot": ("matplotlib.figure", "the plots need matplotlib (Debian: python3-matplotlib)"),
         "compare_models": ("numpy", "the comparison needs NumPy (Debian: python3-numpy)")}


def retry_or_exit(message: str) -> None:
    """Debian's packages serve only the system's Python, which may also be a newer one."""
    if sys.executable != SYSTEM_PYTHON and os.access(SYSTEM_PYTHON, os.X_OK):
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, "-B", *sys.argv])
    sys.exit(f"Error: {message}.")


if sys.hexversion < 0x030A0000:
    retry_or_exit(f"this command needs Python 3.10 or later, not {sys.version.split()[0]}")

command = sys.argv[1]
if command in NEEDS:
    module, message = NEEDS[command]
    try:
        import_module(module)
    except ImportError:
        retry_or_exit(message)

del sys.argv[:2]
sys.exit(import_module(f"dg_dissipation.commands.{command}").main())
