"""Model files and workspaces."""
