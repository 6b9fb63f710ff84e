#!/usr/bin/env python3
"""Runs taylor_green for several values of an entry. See --help."""
import os
import sys
from pathlib import Path

python = Path(__file__).resolve().parents[1] / "python"
os.execv(sys.executable, [sys.executable, "-B", str(python), "study", *sys.argv])
