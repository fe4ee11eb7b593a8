"""The version of the tool, recorded in manifests and releases."""

__version__ = "0.3.0"
