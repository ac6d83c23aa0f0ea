"""Icons and examples. Installed under the name `vmm_resources`."""
