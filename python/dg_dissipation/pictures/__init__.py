"""The figures. Only this folder needs matplotlib."""
