"""The vmm command."""
