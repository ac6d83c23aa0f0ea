"""The window of VMM Workbench."""
