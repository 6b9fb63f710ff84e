#!/usr/bin/env python3
"""Compares upwinding and the eddy viscosities. See --help."""
import os
import sys
from pathlib import Path

python = Path(__file__).resolve().parents[1] / "python"
os.execv(sys.executable, [sys.executable, "-B", str(python), "compare_models", *sys.argv])
